"""Tables 1 and 2 and section 3.2.4. Each resident has a home alone, to be read off its totals."""

import csv
from datetime import date, timedelta
from decimal import Decimal
from types import SimpleNamespace

import polars as pl
import pytest

from fivestar.events.readers.vbp.assessments import ITEMS
from fivestar.ledger import Ledger
from fivestar.ledger.vbp.api import Demonstration
from fivestar.projections.residents.risk import Adjuster, adjusted_rate, by_home, logit_rates
from fivestar.projections.vbp.residents.covariates import findings_of, with_mds_factors
from fivestar.projections.vbp.rulebook import load_rules
from support.claims import write_rows
from support.vbp import enrolment, jsonl, year

HEART, ANEMIA, FRACTURE = "428.0", "2859", "82021"
INPATIENT, SNF, OUTPATIENT, HOSPICE, CARRIER, HOME_HEALTH, DME = 60, 20, 40, 50, 71, 10, 82


def day(n):
    """Day 0 is the first of year 1, and 364 its last."""
    return None if n is None else date(2009, 7, 1) + timedelta(n)


def hospital(first, last, code=HEART, provider="520001", cost=0, admitted=None):
    columns = {"PRVDR_NUM": provider, "PRNCPAL_DGNS_CD": code, "CLM_ADMSN_DT": day(admitted)}
    return claim(INPATIENT, first, last, cost) | columns


def claim(kind, first, last, cost, **more):
    span = {"CLM_FROM_DT": day(first), "CLM_THRU_DT": day(last)}
    return {"NCH_CLM_TYPE_CD": kind, **span, "CLM_PMT_AMT": cost, **more}


def resident(*stays, claims=(), death=None, plan=(), uncovered=(), listed=True):
    """Stays are (entry, discharge), with a CCN if elsewhere; months are (year, month)."""
    return {"stays": stays, "claims": claims, "listed": listed} | {
        "death": day(death),
        "plan": plan,
        "uncovered": uncovered,
    }


def short(*claims, **more):
    return resident((10, 30), claims=claims, **more)


def long(*claims, **more):
    return resident((-200, None), claims=claims, **more)


# Short stays and those hospitalized; long-stay days and hospitalizations.
NOTHING = (0, 0, 0, 0)
HOSPITALIZATIONS = {
    "no admission": (short(hospital(5, 10)), (1, 0, 0, 0)),
    **{
        f"short, {code}": (short(hospital(30, 34, code)), (1, 1, 0, 0))
        for code in (HEART, "486", "27651", "0389", "5990")
    },
    "a lost leading zero": (short(hospital(30, 34, "389")), (1, 1, 0, 0)),
    "a lost zero, dotted": (short(hospital(30, 34, "38.49")), (1, 1, 0, 0)),
    "a lost last zero": (short(hospital(30, 34, "599")), (1, 1, 0, 0)),
    "an ear, or sepsis": (short(hospital(30, 34, "3849")), (1, 0, 0, 0)),
    "short, anemia": (short(hospital(30, 34, ANEMIA)), (1, 0, 0, 0)),
    "short, another cause": (short(hospital(30, 34, FRACTURE)), (1, 0, 0, 0)),
    "three days after": (short(hospital(33, 36)), (1, 1, 0, 0)),
    "four days after": (short(hospital(34, 36)), (1, 0, 0, 0)),
    "critical access": (short(hospital(30, 34, provider="521301")), (1, 1, 0, 0)),
    "rehabilitation hospital": (short(hospital(30, 34, provider="523025")), (1, 0, 0, 0)),
    "back within a day": (short(hospital(5, 10, FRACTURE), hospital(11, 14)), (1, 0, 0, 0)),
    "back on the second day": (short(hospital(5, 10, FRACTURE), hospital(12, 14)), (1, 1, 0, 0)),
    "twice in a stay": (short(hospital(12, 14), hospital(20, 22)), (1, 1, 0, 0)),
    "each stay counts": (resident((10, 20), (25, 40), claims=[hospital(20, 25)]), (2, 1, 0, 0)),
    "short, entered before the year": (resident((-5, 10)), NOTHING),
    "short, no Medicare": (short(listed=False), NOTHING),
    "short, Medicare in part": (resident((20, 40), uncovered=[(2009, 8)]), NOTHING),
    "short, no Medicare later": (short(uncovered=[(2009, 9)]), (1, 0, 0, 0)),
    "short, managed care": (short(plan=[(2009, 7)]), NOTHING),
    "short, managed care later": (short(plan=[(2009, 8)]), (1, 0, 0, 0)),
    "died in the home": (short(death=30), NOTHING),
    "died in hospital that day": (short(hospital(30, 30), death=30), (1, 1, 0, 0)),
    "died at home": (short(death=31), (1, 0, 0, 0)),
    "89 days": (resident((0, 89)), (1, 0, 0, 0)),
    "90 days, and three after": (resident((0, 90)), (0, 0, 93, 0)),
    "90 days over the year's end": (resident((360, 450)), (0, 0, 5, 0)),
    "90 days over its start": (resident((-80, 10)), (0, 0, 13, 0)),
    "29 days in the community": (resident((0, 50), (79, 129)), (0, 0, 106, 0)),
    "30 days in the community": (resident((0, 50), (80, 130)), (2, 0, 0, 0)),
    "40 days in hospital": (
        resident((0, 50), (90, 140), claims=[hospital(50, 90)]),
        (0, 0, 103, 1),
    ),
    "a transfer ends the episode": (resident((0, 50), (50, 55, "525999"), (55, 105)), (2, 0, 0, 0)),
    "admitted from the next home": (
        resident((10, 30), (30, 32, "525999"), claims=[hospital(32, 36)]),
        (1, 0, 0, 0),
    ),
    "all year": (long(hospital(-10, -5), hospital(365, 370)), (0, 0, 365, 0)),
    "long, twice": (long(hospital(10, 14, ANEMIA), hospital(50, 55)), (0, 0, 356, 2)),
    "long, back within a day": (long(hospital(10, 14), hospital(15, 20)), (0, 0, 356, 1)),
    "long, interim claims": (
        long(hospital(10, 20, admitted=10), hospital(21, 30, admitted=10)),
        (0, 0, 345, 1),
    ),
    "long, two days after": (resident((0, 100), claims=[hospital(102, 106)]), (0, 0, 102, 1)),
    "left the day before the year": (resident((-200, -1), claims=[hospital(0, 4)]), (0, 0, 1, 1)),
    "left before it, not admitted": (resident((-200, -3)), NOTHING),
    "left before it, two days after": (resident((-200, -1)), (0, 0, 2, 0)),
    "long, died": (long(death=100, uncovered=[(2010, 1)]), (0, 0, 100, 0)),
    "long, no Medicare later": (resident((0, 100), uncovered=[(2010, 6)]), NOTHING),
    "long, managed care": (long(plan=[(2010, 2)]), NOTHING),
    "long, managed care later": (resident((0, 100), plan=[(2010, 2)]), (0, 0, 103, 0)),
}

# Short episodes and their dollars; long-stay days and theirs.
KINDS = (SNF, OUTPATIENT, HOSPICE, CARRIER, HOME_HEALTH, DME)
EXPENDITURES = {
    "claim types": (
        short(*(claim(kind, 12, 12, 10**n) for n, kind in enumerate(KINDS))),
        (1, 1111, 0, 0),
    ),
    "what the patient owes": (
        short(claim(OUTPATIENT, 12, 12, "80.01", NCH_BENE_PTB_COINSRNC_AMT=20)),
        (1, Decimal("100.01"), 0, 0),
    ),
    "a claim's lines": (short(*[claim(SNF, 12, 20, 700, CLM_ID="same")] * 3), (1, 700, 0, 0)),
    "before and after": (
        short(hospital(5, 10, cost=1), hospital(33, 60, cost=20), claim(CARRIER, 34, 34, 300)),
        (1, 20, 0, 0),
    ),
    "the whole hospital stay": (
        short(hospital(31, 40, cost=5, admitted=31), hospital(41, 50, cost=7, admitted=31)),
        (1, 12, 0, 0),
    ),
    "a transfer": (
        short(hospital(30, 36, cost=5), hospital(36, 40, cost=7, provider="520002")),
        (1, 12, 0, 0),
    ),
    "a later admission": (short(hospital(30, 36, cost=5), hospital(38, 40, cost=7)), (1, 5, 0, 0)),
    "a transfer before entry": (
        short(hospital(2, 6, cost=5), hospital(6, 10, cost=7)),
        (1, 0, 0, 0),
    ),
    "straight back to hospital": (
        resident((10, 10), claims=[hospital(5, 10, cost=5), hospital(10, 14, cost=7)]),
        (1, 7, 0, 0),
    ),
    "admitted as the year begins": (
        resident((-200, -1), claims=[hospital(0, 4, cost=9)]),
        (0, 0, 1, 9),
    ),
    "two stays, one episode": (resident((10, 20), (25, 40)), (1, 0, 0, 0)),
    "a death is no exclusion": (short(claim(SNF, 10, 30, 9), death=30), (1, 9, 0, 0)),
    "managed care": (short(claim(SNF, 10, 30, 9), plan=[(2009, 7)]), NOTHING),
    "shared by days": (
        long(claim(HOSPICE, -6, 3, 1000), claim(HOSPICE, 362, 371, 100)),
        (0, 0, 365, 400 + 30),
    ),
}
RESIDENTS = {name: case[0] for name, case in (HOSPITALIZATIONS | EXPENDITURES).items()}
CCNS = {name: str(525000 + n) for n, name in enumerate(RESIDENTS)}


def write(folder, residents):
    files = {"stays": [], "beneficiary": [], "inpatient": [], "other_claims": []}
    for name, who in residents.items():
        bene = f"SECRET-{CCNS[name]}"
        for entry, left, *other in who["stays"]:
            span = {"entry_date": day(entry), "discharge_date": day(left)}
            files["stays"].append({"ccn": (other or [CCNS[name]])[0], "bene_id": bene, **span})
        for y in (2009, 2010) * who["listed"]:
            row = {"BENE_ID": bene, "RFRNC_YR": y, "DEATH_DT": who["death"]}
            for m in range(1, 13):
                row[f"MDCR_ENTLMT_BUYIN_{m}_IND"] = "0" if (y, m) in who["uncovered"] else "3"
                row[f"HMO_{m}_IND"] = "C" if (y, m) in who["plan"] else "0"
            files["beneficiary"].append(row)
        for n, each in enumerate(who["claims"]):
            file = "inpatient" if "PRVDR_NUM" in each else "other_claims"
            files[file].append({"BENE_ID": bene, "CLM_ID": n} | each)
    folder.mkdir()
    for name, rows in files.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list({title: 0 for row in rows for title in row}))
            writer.writeheader()
            writer.writerows(rows)
    return folder


def enrol(folder, ccns, years=(0, 1), **span):
    ledger = Ledger(folder / "fivestar.db")
    events = [year(n, **span) for n in years] + [enrolment(ccn, "comparison") for ccn in ccns]
    ledger.ingest(jsonl(events, folder / "events.jsonl"))
    return Demonstration(ledger)


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("claims")
    demonstration = enrol(folder, CCNS.values())
    demonstration.measure(write(folder / "claims", RESIDENTS), years=[1], adjust=False)
    return demonstration.ledger.path, {
        (r.type, r.ccn): r.event for r in demonstration.ledger.events()
    }


@pytest.mark.parametrize("name", HOSPITALIZATIONS)
def test_hospitalizations(measured, name):
    e = measured[1].get(("vbp_hospitalizations", CCNS[name]))
    found = e and (e.short_stays, e.short_hospitalized, e.long_days, e.long_hospitalizations)
    assert (found or NOTHING) == HOSPITALIZATIONS[name][1]


@pytest.mark.parametrize("name", EXPENDITURES)
def test_expenditures(measured, name):
    e = measured[1].get(("vbp_expenditures", CCNS[name]))
    found = e and (e.short_episodes, e.short_cost, e.long_days, e.long_cost)
    assert (found or NOTHING) == EXPENDITURES[name][1]


def test_no_resident_is_kept(measured):
    assert b"SECRET" not in measured[0].read_bytes()


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("beneficiary", ",2010,", ",2008,", "year 1 needs the beneficiary file of 2010"),
        ("other_claims", ",700,", ",lots,", "CLM_PMT_AMT: 'lots' is not a number"),
        ("inpatient", "CLM_PMT_AMT", "paid", 'line 1: the column "CLM_PMT_AMT" is missing'),
        ("stays", "entry_date", "came", "stays.csv is missing"),
    ],
)
def test_bad_claims(tmp_path, refused, file, old, new, message):
    enrol(tmp_path, CCNS.values())
    path = write(tmp_path / "claims", RESIDENTS) / f"{file}.csv"
    path.write_text(path.read_text().replace(old, new))
    assert message in refused("vbp", "measure", "claims", "--year", 1, "--observed-only")


def test_cms_sample_claims(tmp_path, shared):
    """A beneficiary placed in a home for good costs what the rows of the RIF files add up to."""
    folder = shared / "claims" / "synthetic_rif"
    first = next(csv.DictReader((folder / "inpatient.csv").read_text().splitlines(), delimiter="|"))
    bene, when = first["BENE_ID"], int(first["CLM_FROM_DT"][-4:])
    owed = ("CLM_PMT_AMT", "NCH_PRMRY_PYR_CLM_PD_AMT", "NCH_BENE_IP_DDCTBL_AMT")
    owed += (
        "NCH_BENE_PTA_COINSRNC_LBLTY_AM",
        "NCH_BENE_PTB_DDCTBL_AMT",
        "NCH_BENE_PTB_COINSRNC_AMT",
    )
    costs = {}
    for name in ("inpatient", "outpatient", "snf", "hospice"):
        for row in csv.DictReader((folder / f"{name}.csv").read_text().splitlines(), delimiter="|"):
            if row["BENE_ID"] == bene and row["CLM_FROM_DT"].endswith(str(when)):
                costs[row["CLM_ID"]] = sum(Decimal(row.get(title, 0)) for title in owed)
    stays = tmp_path / "stays.csv"
    stays.write_text(f"ccn,bene_id,entry_date,discharge_date\n525001,{bene},2010-01-01,\n")
    demonstration = enrol(tmp_path, ["525001"], [0], first=f"{when}-01-01", last=f"{when}-12-31")
    demonstration.measure(folder, stays, years=[0], adjust=False)
    [row] = demonstration.ledger.events(type="vbp_expenditures")
    assert row.event.long_cost == sum(costs.values()) > 0


def cases(days):
    """Two homes whose frail residents fare the same, as do the rest, but whose mix differs."""
    rows = [
        (ccn, frail, int(n % 10 < (4 if frail else 1)), days)
        for ccn, sizes in (("A", (40, 10)), ("B", (10, 40)))
        for frail, size in zip((True, False), sizes, strict=True)
        for n in range(size)
    ]
    return pl.DataFrame(rows, ["ccn", "frail", "outcome", "exposure"], orient="row")


def test_risk_adjustment_takes_out_the_mix():
    # 17 and 8 admissions, in 5,000 days each: 25 in 10,000 together.
    for adjusted in (
        Adjuster(10).with_risk(cases(100), "negative_binomial", ["frail"], "rate"),
        Adjuster(10).with_class_risk(cases(100), ["frail"]),
    ):
        rates = [float(adjusted_rate(home)) for home in by_home(adjusted).values()]
        assert rates == pytest.approx([0.25, 0.25], abs=1e-4)


def test_a_model_that_cannot_be_fitted_is_told():
    adjuster = Adjuster(10)
    found = adjuster.with_risk(cases(1).with_columns(outcome=0), "logistic", ["frail"], "The rate")
    assert set(found["risk"]) == {1} and "The rate is left unadjusted" in adjuster.notes[0]


def test_mds_rates_are_adjusted_by_odds():
    """Half of all have the outcome. A expects 80% and has 90%; B expects 20% and has 10%."""
    rows = [("A", n < 9, 1.6) for n in range(10)] + [("B", n < 1, 0.4) for n in range(10)]
    rates = logit_rates(pl.DataFrame(rows, ["ccn", "outcome", "risk"], orient="row"))
    # Odds of 9 / 4 and 1/9 / (1/4). By ratio, they would be 56.25% and 25%.
    assert [float(rate) for rate, _ in rates.values()] == pytest.approx([900 / 13, 400 / 13])


def totals_of(tmp_path, folder, kind="vbp_hospitalizations", rules="", **more):
    demonstration = enrol(tmp_path, list(CCNS.values())[:2])
    demonstration.rules = load_rules(rules)
    done = demonstration.measure(folder, years=[1], **more)
    return [row.event for row in demonstration.ledger.events(type=kind)], " ".join(done.warnings)


FIRST, SECOND = list(CCNS)[:2]


def test_icd_9_codes_without_their_zero_are_told(tmp_path):
    residents = {FIRST: short(hospital(30, 34, "389")), SECOND: short(hospital(30, 34, "3849"))}
    _, notes = totals_of(tmp_path, write(tmp_path / "d", residents), adjust=False)
    assert "restored: 1 (389 as 0389)" in notes and "ambiguous: 1 (3849)" in notes


def test_physicians_can_count_to_the_end_of_a_hospital_stay(tmp_path):
    claims = hospital(33, 60, cost=20), claim(CARRIER, 60, 60, 300), claim(CARRIER, 61, 61, 4000)
    folder, rules = (
        write(tmp_path / "d", {FIRST: short(*claims)}),
        "pool.hospital_claim_types = [60, 71]",
    )
    [spent], _ = totals_of(tmp_path, folder, "vbp_expenditures", rules, adjust=False)
    assert spent.short_cost == 320


def test_a_physician_on_the_day_of_entry_counts_with_either_rule(tmp_path):
    claims = hospital(5, 10, cost=1), claim(CARRIER, 9, 9, 20), claim(CARRIER, 10, 10, 300)
    folder = write(tmp_path / "d", {FIRST: short(*claims)})
    rules = "pool.hospital_claim_types = [60, 71]"
    [spent], _ = totals_of(tmp_path, folder, "vbp_expenditures", rules, adjust=False)
    assert spent.short_cost == 300


def test_claims_that_miss_the_year_are_told(tmp_path):
    claims = hospital(-300, -295), claim(OUTPATIENT, 0, 200, 5), claim(DME, 0, 0, 5)
    _, notes = totals_of(tmp_path, write(tmp_path / "d", {FIRST: short(*claims)}), adjust=False)
    assert "run from 2008-09-04 to 2008-09-09. Warning: they miss 2009-07 to 2010-06" in notes
    assert "type 40 run from 2009-07-01 to 2010-01-17. Warning: they miss 2010-02 to" in notes
    assert "type 82" not in notes  # equipment is no part of the expenditures


WHO = f"SECRET-{CCNS[FIRST]}"
MDS_2 = {"AA6B_FAC_MCARE_NBR": CCNS[FIRST], "BENE_ID": WHO, "AB1_ENTRY_DT": day(10)}
MDS_3 = {"A0100B_CMS_CRTFCTN_NUM": CCNS[FIRST], "BENE_ID": WHO}
TRACKED = {
    "2.0": [
        MDS_2 | dict.fromkeys(ITEMS[1:], 0) | {"AA8A_PRI_RFA": 1, "A3A_ASMT_REF_DT": day(12)},
        MDS_2 | {"AA8A_PRI_RFA": 7, "R4_DISCHARGE_DT": day(20)},
        MDS_2 | {"AA8A_PRI_RFA": 9, "A4A_REENTRY_DT": day(25)},
        MDS_2 | {"AA8A_PRI_RFA": 6, "R4_DISCHARGE_DT": day(40)},
        MDS_2 | {"AA8A_PRI_RFA": 6, "R4_DISCHARGE_DT": day(50), "BENE_ID": ""},
    ],
    "3.0": [
        MDS_3 | {"A0310F": "01", "A1600": day(10)},
        MDS_3 | {"A0310F": "11", "A1600": day(10), "A2000": day(20)},
        MDS_3 | {"A0310F": "01", "A1600": day(25)},
        MDS_3 | {"A0310F": "10", "A1600": day(25), "A2000": day(40)},
    ],
}


@pytest.mark.parametrize("form", TRACKED)
def test_stays_are_taken_from_mds_records(tmp_path, form):
    folder = write(tmp_path / "d", {FIRST: short(hospital(20, 25))})
    (folder / "stays.csv").unlink()
    write_rows(folder / "mds.csv", TRACKED[form])
    [found], notes = totals_of(tmp_path, folder, adjust=False)
    assert (found.short_stays, found.short_days, found.short_hospitalized) == (2, 10 + 15, 1)
    assert ("1 with no ID, left out" in notes) == (form == "2.0")


def test_a_home_is_not_excused_for_what_it_sent_to_hospital(tmp_path, shared):
    """The two homes admit the same residents, so adjustment should hardly move them."""
    cases = shared / "cases" / "claims"
    demonstration = Demonstration(Ledger(tmp_path / "db"))
    demonstration.ledger.ingest(cases / "vbp-return-assessment.jsonl")
    demonstration.measure(cases / "vbp-return-assessment", years=[1])
    rows = demonstration.ledger.events(type="vbp_hospitalizations")
    assert [float(row.event.short_rate) for row in rows] == pytest.approx([24.6, 10.9], abs=1)
    demonstration.measure(cases / "vbp-ccw-titles", years=[1])  # a catheter, and restraints
    assert len(list(demonstration.ledger.events(type="vbp_mds_rate"))) == 2


@pytest.mark.parametrize(
    ("assessed", "admitted", "used"),
    [([-3, 2], 20, -3), ([2, 9], 20, 2), ([9], 9, None), ([9], 10, 9), ([15], 20, None)],
)
def test_risk_is_that_at_the_start_of_a_case(assessed, admitted, used):
    records = {"bene_id": "1", "date": list(map(day, assessed))}
    mds_3 = pl.DataFrame(records | {"I2300": [int(n == used or used is None) for n in assessed]})
    claims = pl.DataFrame({"bene_id": "1", "admitted": [day(admitted)]})
    found = with_mds_factors(
        pl.DataFrame({"bene_id": "1", "first": [day(0)]}),
        findings_of([], mds_3),
        SimpleNamespace(inpatient=SimpleNamespace(claims=claims)),
        load_rules(),
    )
    assert found["urinary_infection"].to_list() == [None if used is None else True]
