"""Appendices A and B, exclusion by exclusion, and section 2.3.3."""

from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from fivestar.events.readers.vbp.assessments import ITEMS, Assessment
from fivestar.events.vbp import Year
from fivestar.ledger import Ledger
from fivestar.projections.residents.risk import Adjuster
from fivestar.projections.vbp.residents import scales
from fivestar.projections.vbp.residents.mds import mds_rates
from fivestar.projections.vbp.residents.specifications import SPECIFICATIONS
from fivestar.projections.vbp.rulebook import load_rules
from support.claims import write_rows
from support.vbp import LONG_STAY, A, B, C, enrolment, totals, year

RULES = load_rules().mds
YEAR = Year(date=date(2009, 6, 1), year=1, first=date(2009, 7, 1), last=date(2010, 6, 30))
OUT = None
ALL_DEPENDENT = "G1aA=4 G1bA=8 G1hA=4 G1iA=4"
END_OF_LIFE = ["B1=1", "B1=", "J5c=1", "J5c=", "P1ao=1", "P1ao="]


def assessed(items="", day=0, who="R1", ccn=A):
    """A quarterly assessment, with 0 for every item but these. `B1=` is unanswered."""
    given = dict(item.split("=") for item in items.split())
    codes = tuple(given.pop("I3", "").split())
    answers = dict.fromkeys(ITEMS, 0) | {"AA8a": 5}
    answers |= {item: int(value) if value else None for item, value in given.items()}
    return Assessment(ccn, who, date(2010, 1, 15) + timedelta(day), codes, **answers)


# The earlier assessment, the target, and whether the resident is in the numerator or left out.
CASES = {
    "adl_decline": [
        ("", "G1aA=1", False),
        ("", "G1aA=1 G1iA=1", True),
        ("", "G1hA=2", True),
        ("G1bA=3", "G1bA=8", False),  # 8 is as 4: one step
        (None, "G1hA=2", OUT),
        (ALL_DEPENDENT, ALL_DEPENDENT, OUT),
        ("G1aA=4 G1bA=4 G1hA=4 G1iA=3", ALL_DEPENDENT, False),
        ("G1aA=", "G1bA=1", OUT),
        ("", "G1aA= G1bA=1", OUT),
        ("G1aA=", "G1bA=2", True),
        *(("", f"G1hA=2 {item}", OUT) for item in END_OF_LIFE),
    ],
    "mobility_decline": [
        ("G1eA=1", "G1eA=2", True),
        ("G1eA=1", "G1eA=1", False),
        (None, "G1eA=1", OUT),
        ("", "G1eA=", OUT),
        ("G1eA=", "G1eA=1", OUT),
        ("G1eA=", "G1eA=0", False),
        ("G1eA=4", "G1eA=8", OUT),
        ("G1eA=8", "G1eA=4", OUT),
        *(("", f"G1eA=1 {item}", OUT) for item in END_OF_LIFE),
    ],
    "pressure_ulcers": [
        (None, "G1aA=2 G1bA=2 M2a=1", OUT),  # not at high risk
        *((None, f"{risk} M2a=1", True) for risk in ("G1aA=3", "G1bA=8", "B1=1", "I3=2639")),
        (None, "I3=2635 M2a=1", OUT),
        (None, "G1aA=4", False),
        (None, "G1aA=4 M2a=1 AA8a=1", OUT),
        (None, "G1aA=4 M2a=", OUT),
        (None, "G1aA=4 M2a= I3=70703", True),
        (None, "G1aA=4 I3=7071", False),
    ],
    "catheter": [
        (None, "H3d=1", True),
        (None, "", False),
        ("", "H3d=1 AA8a=1", OUT),
        ("", "H3d=", OUT),
    ],
    "restraints": [
        *((None, f"{item}=2", True) for item in ("P4c", "P4d", "P4e")),
        (None, "P4c=1 P4d=1 P4e=1", False),
        (None, "P4c=2 AA8a=1", OUT),
        (None, "P4d=", OUT),
        (None, "P4d= P4e=2", True),
    ],
    "adl_improvement": [
        *((f"G1{item}A=1", "", True) for item in "abeghij"),
        ("G1aA=8", "G1aA=4", False),
        ("G1aA=1 G1dA=1", "G1aA=1", False),  # walking is not in the long form
        (None, "", OUT),
        ("", "G1aA=1", OUT),
        ("G1aA=1 G1jA=", "", OUT),
        ("G1aA=1", "G1jA=", OUT),
        *(("G1aA=1", item, OUT) for item in END_OF_LIFE),
    ],
    "mid_loss_adl": [
        *((f"G1{item}A=2", f"G1{item}A=1", True) for item in "bde"),
        ("", "", True),
        ("G1dA=8", "G1dA=4", False),
        (None, "", OUT),
        ("G1bA=1", "G1dA=", OUT),
        ("G1dA=", "G1bA=1", OUT),
        ("G1dA=", "", True),
        *(("", item, OUT) for item in END_OF_LIFE),
    ],
    "bladder": [
        ("", "", False),
        ("", "H3d=1", True),
        ("", "H1b=1", True),
        ("H1b=2", "H1b=2", True),
        ("H1b=2", "H1b=1", False),
        ("H1b=2", "H3d=1", True),
        ("H3d=1", "H3d=1", True),
        ("H3d=1", "H1b=3", True),
        ("H3d=1", "H1b=2", False),
        ("", "H1b=1 J5c=1 P1ao=1", True),  # not exclusions of this measure
        (None, "", OUT),
        *((item, "", OUT) for item in ("H1b=", "H3d=")),
        *(("", i, OUT) for i in ("H1b=", "H3d=", "B1=1", "B1=", "I1x=1", "I1x=", "I1z=1", "I1z=")),
    ],
}


@pytest.mark.parametrize(
    ("measure", "prior", "target", "outcome"),
    [(measure, *case) for measure, cases in CASES.items() for case in cases],
)
def test_specification(measure, prior, target, outcome):
    before = None if prior is None else assessed(prior)
    assert SPECIFICATIONS[measure].outcome(assessed(target), before, RULES) is outcome


@pytest.mark.parametrize(
    ("items", "cps", "rug"),
    [
        ("", 0, 4),
        ("B2a=1 G1aA=2 G1hA=2", 1, 3 + 1 + 1 + 2),
        ("B2a=1 B4=1 G1bA=3", 2, 1 + 4 + 1 + 1),
        ("B4=2 C4=2 G1iA=4 G1iB=3 K5b=1", 4, 1 + 1 + 5 + 3),
        ("B4=3", 5, 4),
        ("B4=3 G1hA=4", 6, 6),
        ("B4= G1aA=", None, None),
    ],
)
def test_scales(items, cps, rug):
    assessment = assessed(items)
    assert (scales.cognitive_performance(assessment), scales.rug_adl(assessment)) == (cps, rug)


def rates(assessments, fits=False):
    found = mds_rates(assessments, YEAR, RULES, Adjuster(10, fits))
    return {(rate.ccn, rate.measure): (rate.rate, rate.sample) for rate in found}


@pytest.mark.parametrize(("days", "counts"), [(45, False), (46, True), (165, True), (166, False)])
def test_the_prior_assessment(days, counts):
    assert ((A, "adl_decline") in rates([assessed(day=-days), assessed()])) is counts


@pytest.mark.parametrize(("days", "counts"), [(2, False), (3, True), (20, True), (21, False)])
def test_the_five_day_assessment(days, counts):
    pair = [assessed("AA8a=0 AA8b=1", -days), assessed("AA8a=0 AA8b=7")]
    assert list(rates(pair)) == ([(A, "mid_loss_adl"), (A, "bladder")] if counts else [])


def test_each_quarter_has_one_target_its_last():
    own = [assessed("H3d=1"), assessed(day=30), assessed("H3d=1", 100), assessed("H3d=1", 200)]
    assert rates(own)[A, "catheter"] == (50, 2)


@pytest.mark.parametrize(
    ("full", "target", "counts"),
    [("P1ao=0", "P1ao=", True), ("P1ao=1", "P1ao=", False), ("P1ao=1", "", True)],
)
def test_hospice_comes_from_the_last_full_assessment(full, target, counts):
    own = [assessed(f"AA8a=2 {full}", -90), assessed(target)]
    assert ((A, "adl_decline") in rates(own)) is counts


def test_covariates_take_out_a_difference_in_residents():
    # In both homes 40% of the incontinent have a catheter, and 10% of the rest.
    assessments = []
    for ccn, sizes in ((A, (40, 10)), (B, (10, 40))):
        for prior, size, share in zip(("H1a=4", ""), sizes, (4, 1), strict=True):
            for n in range(size):
                who = f"{prior}{n}"
                assessments.append(assessed(f"AA8a=1 {prior}", -90, who, ccn))
                assessments.append(assessed(f"H3d={int(n % 10 < share)}", 0, who, ccn))
    observed, adjusted = rates(assessments), rates(assessments, fits=True)
    assert [observed[ccn, "catheter"][0] for ccn in (A, B)] == [34, 16]
    assert [adjusted[ccn, "catheter"][0] for ccn in (A, B)] == pytest.approx([Decimal(25)] * 2)


def test_records_are_read_and_no_resident_is_kept(fivestar, enrolled, refused):
    def write(*assessments):
        rows = [["ccn", "resident_id", "A3a", "I3a", *ITEMS]]
        rows += [
            [*a[:3], "".join(a.diagnoses), *("-" if x is None else x for x in a[4:])]
            for a in assessments
        ]
        Path("mds.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))

    write(assessed("G1aA=3 I3=707", who="SECRET-1"), assessed("G1aA=3 B1=", who="SECRET-2"))
    assert "need --year" in refused("vbp", "measure", "mds.csv")
    assert "read by `fivestar vbp measure" in refused("ingest", "mds.csv")
    assert "no residents of WI in the base year" in refused(
        "vbp", "measure", "mds.csv", "--year", 0
    )
    assert fivestar("vbp", "measure", "mds.csv", "--year", 1, "--observed-only").code == 0
    found = {row.event.measure: row.event.rate for row in enrolled.ledger.events(A, "vbp_mds_rate")}
    assert found == {"pressure_ulcers": 50, "catheter": 0, "restraints": 0}
    assert b"SECRET" not in Path("fivestar.db").read_bytes()
    write(assessed("G1aA=5"))
    assert "line 2: G1aA: '5' is none of" in refused("vbp", "measure", "mds.csv", "--year", 1)


def supplied(ccn, measures, rate, sample):
    return [totals("mds_rate", ccn, 1, measure=m, rate=rate, sample=sample) for m in measures]


@pytest.mark.parametrize(
    ("long", "short", "each", "counted"),
    [
        ((3, 30), (2, 20), 2.5, 8),
        ((3, 30), (1, 20), 4, 5),
        ((5, 30), (3, 19), 4, 5),
        ((2, 30), (2, 20), 20 / 3, 3),
        ((5, 29), (3, 20), 20 / 3, 3),
    ],
)
def test_minimum_samples_and_the_majority_rule(enrolled, add, long, short, each, counted):
    short_stay = ("adl_improvement", "mid_loss_adl", "bladder")
    add(
        *supplied(A, LONG_STAY[: long[0]], 5, long[1]),
        *supplied(A, short_stay[: short[0]], 5, short[1]),
        *supplied(B, LONG_STAY + short_stay, 9, 50),
    )
    marks = enrolled.explain(A)[1].card.marks
    stakes = [marks[code].available for code in LONG_STAY + short_stay]
    assert [float(stake) for stake in stakes if stake] == [each] * counted


def test_a_missing_rate_is_the_states_average(enrolled, add):
    add(*supplied(A, LONG_STAY[:4], 1, 30), *supplied(A, ["restraints"], 0, 29))
    add(*supplied(B, LONG_STAY, 2, 30), *supplied(C, LONG_STAY, 7, 300))
    mark = enrolled.explain(A)[1].card.marks["restraints"]
    assert (mark.value, mark.imputed, mark.points) == (4.5, True, 2)


def test_quarterly_rates_are_pooled_by_their_samples(enrolled, add):
    earlier = {"measure": "catheter", "rate": 10, "sample": 10, "date": "2010-03-31"}
    add(totals("mds_rate", A, 1, **earlier), *supplied(A, LONG_STAY, 2, 30))
    assert enrolled.explain(A)[1].card.marks["catheter"].value == (100 + 60) / 40


def test_mds_3_gives_the_public_measures(fivestar, add):
    """Ten residents, with two assessments in 2025. Three have a catheter at the second."""

    def records(n):
        who = {"A0100B": A, "BENE_ID": f"SECRET-{n}", "A1600": "20240101", "A0310B": "99"}
        no = dict.fromkeys(("I1550", "I1650", "H0100A"), "0")
        yield who | {"A0310A": "99", "A0310F": "01", "A1700": "1"}
        for day, catheter in (("20241215", 0), ("20250315", 0), ("20250610", int(n < 3))):
            yield who | no | {"A0310A": "02", "A0310F": "99", "A2300": day, "H0100A": catheter}
        yield who | {"A0310A": "99", "A0310F": "12", "A2000": "20250620"}

    years = (year(n, first=f"{2024 + n}-01-01", last=f"{2024 + n}-12-31") for n in (0, 1))
    add(*years, enrolment(A, "demonstration"), enrolment(B, "comparison"))
    rows = [record for n in range(10) for record in records(n)]
    write_rows(Path("mds.csv"), [*rows, rows[1] | {"BENE_ID": ""}])
    result = fivestar("vbp", "measure", "mds.csv", "--year", 1, "--observed-only")
    assert "1 with no resident ID" in result.text and "lack an item of measure 401" in result.text
    [found] = (row.event for row in Ledger().events(type="vbp_mds_rate"))
    assert (found.measure, found.successor, found.rate, found.sample) == ("catheter", "406", 15, 20)


def test_mds_3_restraints_are_daily_and_of_the_trunk_limbs_or_chair(fivestar, add):
    """Table 2-23 of the manual. The first two count, and the last is left out: 2 of 5."""
    answers = [{"P0100G": 2}, {"P0100B": 2, "P0100C": "-"}, {"P0100B": 1}, {"P0100A": 2}, {}]
    rows = []
    for n, own in enumerate([*answers, {"P0100E": "-"}]):
        who = {"A0100B": A, "BENE_ID": f"SECRET-{n}", "A1600": "20240101", "A0310B": "99"}
        items = {f"P0100{letter}": 0 for letter in "ABCEFG"} | own
        rows += [
            who | {"A0310A": "99", "A0310F": "01", "A1700": "1"},
            who | items | {"A0310A": "02", "A0310F": "99", "A2300": "20250315"},
            who | {"A0310A": "99", "A0310F": "12", "A2000": "20250320"},
        ]
    years = (year(n, first=f"{2024 + n}-01-01", last=f"{2024 + n}-12-31") for n in (0, 1))
    add(*years, enrolment(A, "demonstration"), enrolment(B, "comparison"))
    write_rows(Path("mds.csv"), rows)
    fivestar("vbp", "measure", "mds.csv", "--year", 1)
    [found] = (row.event for row in Ledger().events(type="vbp_mds_rate"))
    assert (found.measure, found.rate, found.sample) == ("restraints", 40, 5)
