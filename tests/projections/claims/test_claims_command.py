import csv
import json
import math
import sys
from datetime import date

import pytest

from fivestar.events.base import Entry
from fivestar.ledger import Ledger
from fivestar.projections.claims.rules import Period, load_rules
from fivestar.projections.facts.quality import QualityFacts
from support.claims import (
    DATES,
    NO_MEDICARE,
    arguments,
    assessment,
    home_z,
    hospice,
    inpatient,
    outpatient,
    stay,
    write,
    write_rows,
)


def by_measure(result):
    return {(row["ccn"], row["measure"]): row for row in result.rows}


def two_homes():
    """20 stays each. In the first, 10 on oxygen and 6 readmitted; in the second, none and 2."""
    residents = {}
    for ccn, on_oxygen, readmitted in (("015009", 10, 6), ("015010", 0, 2)):
        for n in range(20):
            residents[f"{ccn}-{n}"] = [
                inpatient(95, 100),
                stay(100, 120, ccn=ccn),
                assessment(101, ccn=ccn, O0100C2=int(n < on_oxygen)),
                *[inpatient(120, 122)] * (n < readmitted),
            ]
    return residents


def coefficients(path, *more):
    """A risk of 10%, or of 50% on oxygen."""
    rows = [f"521,intercept,{math.log(1 / 9)}", f"521,oxygen,{math.log(9)}", *more]
    path.write_text("\n".join(["measure,term,coefficient", *rows]))
    return "--measure", "521", "--coefficients", path


def test_nursing_home_z(fivestar, tmp_path):
    result = fivestar(*arguments(write(tmp_path / "z", home_z()), "--format", "csv"))
    for measure in ("551", "552"):
        row = by_measure(result)["015009", measure]
        assert (row["numerator"], row["denominator"]) == ("35", "27.375")
        assert round(float(row["observed"]), 2) == 1.28
        assert row["expected"] == row["adjusted"] == ""
    assert "no MDS assessments, so only observed rates" in result.text


def test_the_table_fits_a_terminal(fivestar, tmp_path):
    result = fivestar(*arguments(write(tmp_path / "z", home_z())))
    assert "015009 551 35 27.375 1.28 - - 76" in result.text
    assert max(map(len, (result.out + result.err).splitlines())) <= 80


def test_a_rate_needs_20_stays_or_20_residents(fivestar, tmp_path):
    residents = {}
    for ccn, count in (("015019", 19), ("015020", 20)):
        for n in range(count):  # two long-stay episodes, but one resident
            first = [inpatient(-5, 0), stay(0, 110, ccn=ccn)]
            residents[f"{ccn}-{n}"] = [*first, stay(200, ccn=ccn), outpatient(10)]
    rows = fivestar(*arguments(write(tmp_path / "d", residents), "--format", "json")).json
    assert [row["observed"] for row in rows] == [None] * 4 + [0, 100, 0, 0]
    assert [row["cases"] for row in rows] == [19] * 4 + [20] * 4


@pytest.mark.parametrize(("more", "national"), [([], 100 * 8 / 40), (["521,national_rate,22"], 22)])
def test_adjusted_is_observed_over_expected_times_national(fivestar, tmp_path, more, national):
    folder, given = write(tmp_path / "d", two_homes()), coefficients(tmp_path / "c.csv", *more)
    rows = fivestar(*arguments(folder, *given, "--format", "json")).json
    assert [(row["observed"], row["expected"], row["adjusted"]) for row in rows] == [
        (30, (50 + 10) / 2, 30 / 30 * national),
        (10, 10, 10 / 10 * national),
    ]


def test_the_index_weighs_conditions(fivestar, tmp_path):
    residents = two_homes()
    for n in range(5):
        residents[f"015010-{n}"].append(inpatient(10, 12, "I509"))
    more = "521,comorbidity_index,2", f"521,charlson:Heart failure,{math.log(3)}"
    given = coefficients(tmp_path / "c.csv", *more)
    row = fivestar(*arguments(write(tmp_path / "d", residents), *given, "--format", "json")).json[1]
    assert (row["expected"], row["adjusted"]) == ((5 * 50 + 15 * 10) / 20, 10 / 20 * 20)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("521,oxigen,1", "line 4: 'oxigen' is no term of measure 521"),
        ("521,oxygen,1", "line 4: 'oxygen' is there twice"),
        ("521,cancer,much", "line 4: coefficient: 'much' is not a number"),
        ("521,cancer,1", "the term cancer needs I0100"),
    ],
)
def test_bad_coefficients_are_refused(fivestar, tmp_path, row, cause):
    given = coefficients(tmp_path / "c.csv", row)
    result = fivestar(*arguments(write(tmp_path / "d", two_homes()), *given))
    assert (result.code, result.out) == (1, "")
    assert cause in result.text


def test_saved_coefficients_give_the_same_rates(fivestar, tmp_path):
    folder = tmp_path / "invented"
    assert fivestar("claims", folder, "--generate", "--residents", 3000).code == 0
    command = arguments(folder, "--format", "csv", "--measure", "521", "--measure", "552")
    fitted = fivestar(*command, "--save-coefficients", "c.csv")
    loaded = fivestar(*command, "--coefficients", "c.csv")
    assert "local fit" in fitted.text
    assert "not CMS's figures" in fitted.text
    assert "so its fit is uncertain" in fitted.text  # some 300 events for 50 terms
    assert all(row["adjusted"] for row in fitted.rows)
    assert [row | {"basis": "coefficient_file"} for row in fitted.rows] == loaded.rows
    assert "new or empty folder" in fivestar("claims", folder, "--generate").text


def test_a_model_that_does_not_converge_gives_no_number(fivestar, tmp_path):
    result = fivestar(*arguments(write(tmp_path / "d", two_homes())))  # nobody visits the ED
    assert (result.code, result.out) == (1, "")
    assert "measure 522 does not converge" in result.text


def test_without_statsmodels_only_fitting_is_refused(fivestar, tmp_path, monkeypatch):
    for name in ("statsmodels", "statsmodels.discrete.discrete_model"):
        monkeypatch.setitem(sys.modules, name, None)
    command = arguments(write(tmp_path / "d", two_homes()), "--format", "json")
    refused = fivestar(*command)
    assert refused.code == 1
    assert 'pip install ".[claims]"' in refused.text
    assert fivestar(*command, "--observed-only").json[0]["observed"] == 30


def test_the_trail_has_every_stay_and_claim_with_its_line(fivestar, tmp_path):
    facts = [inpatient(95, 100), stay(100, 120), outpatient(105), hospice(200, 210)]
    folder = write(tmp_path / "d", {"=1+1": facts, "-7": [outpatient(9), NO_MEDICARE]})
    assert fivestar(*arguments(folder, "--measure", "522", "--trail", "t.csv")).code == 0
    with (tmp_path / "t.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [(r["record"], r["bene_id"], r["line"], r["counted"], r["reason"]) for r in rows] == [
        ("stay", "'=1+1", "2", "true", "followed a hospital discharge"),
        ("hospice", "'=1+1", "2", "false", "no outcome; marks days in hospice"),
        ("inpatient", "'=1+1", "2", "false", "an admission or observation stay"),
        ("outpatient", "'=1+1", "2", "true", "an outpatient ED visit"),
        ("outpatient", "-7", "3", "false", "not in the beneficiary files"),
    ]
    assert not (tmp_path / "fivestar.db").exists()
    assert fivestar(*arguments(folder, "--trail", folder / "stays.csv")).code == 1


def test_unmapped_codes_and_unknown_beneficiaries_are_counted(fivestar, tmp_path):
    residents = {
        "1": [
            stay(0),
            inpatient(5, 6, "U071"),
            inpatient(9, 9, "U071"),
            inpatient(20, 21, "N1830"),
        ],
        "2": [NO_MEDICARE, inpatient(5), outpatient(9), hospice(20, 21)],
    }
    text = fivestar(*arguments(write(tmp_path / "d", residents))).text
    assert "unmapped principal diagnosis, taken as acute: 2 (U071)" in text
    assert "read by its stem: 1 (N1830)" in text
    assert "Claims of unknown beneficiaries, left out: 3." in text


@pytest.mark.parametrize(
    "more",
    [
        ("--to", "2017-12-31"),
        ("--from", "soon"),
        ("--measure", "401"),
        ("--select", "--observed-only"),
    ],
)
def test_wrong_usage(fivestar, tmp_path, more):
    assert fivestar(*arguments(tmp_path, *more)).code == 2


def test_only_homes_adjusted_rates_reach_the_ledger(fivestar, tmp_path):
    residents = two_homes() | {"lone-resident": [stay(0, ccn="015011")]}
    given = *coefficients(tmp_path / "c.csv", "521,national_rate,22"), "--append"
    command = arguments(write(tmp_path / "d", residents), *given, "--date", "2022-10-01")
    assert len(fivestar(*command, "--format", "json").json) == 3
    events = [json.loads(row.body) for row in Ledger().events(type="qm_refresh")]
    assert [(e["ccn"], float(e["values"]["521"])) for e in events] == [
        ("015009", 22),
        ("015010", 22),
    ]
    stored = b"".join(path.read_bytes() for path in tmp_path.glob("fivestar.db*"))
    assert not any(bene_id.encode() in stored for bene_id in residents)
    head = Ledger().head()
    assert fivestar(*command).code == 0
    assert Ledger().head() == head


def test_observed_rates_are_not_appended(fivestar, tmp_path):
    result = fivestar(*arguments(write(tmp_path / "z", home_z()), "--append"))
    assert result.code == 1
    assert "the stars need adjusted rates" in result.text
    assert not (tmp_path / "fivestar.db").exists()


def test_generated_data_suit_the_suggested_command(fivestar):
    made = fivestar("claims", "few", "--generate", "--residents", 300)
    suggested = made.out.partition("fivestar ")[2].replace("\\", "").split()
    assert fivestar(*suggested).code == 0


@pytest.mark.parametrize(
    ("last", "refresh"),
    [("2025-06-30", "2026-01-01"), ("2025-09-30", "2026-04-01"), ("2025-07-31", "2026-04-01")],
)
def test_a_period_is_shown_two_quarters_later(last, refresh):
    """The first two are the periods in CMS's files of February and June 2026."""
    period = Period(date(2024, 1, 1), date.fromisoformat(last))
    assert str(load_rules().refresh_day(period)) == refresh


def test_cms_national_rate_serves_its_own_period(fivestar, tmp_path):
    folder = write(tmp_path / "d", two_homes())
    for path in folder.glob("*.csv"):
        text = path.read_text().replace("2018-", "2025-")
        path.write_text(text.replace(",2018,", ",2025,").replace(",2017,", ",2024,"))
    given = arguments(folder, *coefficients(tmp_path / "c.csv"), "--format", "json")
    for last, national in (("2025-09-30", 23.85925), ("2025-08-31", 100 * 8 / 40)):
        rows = fivestar(*given, "--from", "2024-10-01", "--to", last).json
        assert [row["adjusted"] for row in rows] == [national] * 2


def ingest_release(tmp_path):
    home = {"CMS Certification Number (CCN)": "015009", "Provider Name": "A", "State": "AL"}
    home["Processing Date"] = "2019-05-01"
    write_rows(tmp_path / "provider.csv", [home | {"Overall Rating": 3}])
    write_rows(tmp_path / "cms.csv", [home | {"Measure Code": 521, "Adjusted Score": 18}])
    ledger = Ledger()
    ledger.ingest("provider.csv", "cms.csv")
    return ledger


def test_a_few_homes_give_way_to_a_release_ingested_later(fivestar, tmp_path):
    fivestar(*arguments(write(tmp_path / "d", two_homes()), "--measure", "521", "--append"))
    entries = [
        Entry(row.seq, row.event) for row in ingest_release(tmp_path).events(type="qm_refresh")
    ]
    for ccn, origin in (("015009", "release"), ("015010", "user")):
        facts = QualityFacts()
        for entry in sorted(entries, key=lambda entry: entry.event.known_on):
            if entry.event.ccn == ccn:
                facts.apply(entry)
        assert facts.sources["521"].event.origin == origin


def test_a_few_homes_never_displace_cms(fivestar, tmp_path):
    ledger = ingest_release(tmp_path)

    def own():
        events = (row.event for row in ledger.events(type="qm_refresh"))
        return [(e.ccn, str(e.date)) for e in events if e.origin == "user"]

    command = arguments(write(tmp_path / "d", two_homes()), "--measure", "521", "--append")
    fitted = fivestar(*command, "--save-coefficients", "saved.csv")
    assert own() == [("015010", "2019-07-01")]
    assert "Not appended: 1 rate of 015009" in fitted.text and "only 2 homes" in fitted.text
    assert "Not appended" in fivestar(*command, "--coefficients", "saved.csv").text
    fivestar(*command, *coefficients(tmp_path / "c.csv", "521,national_rate,22"))
    assert ("015009", "2019-07-01") in own()


def on_case(fivestar, shared, name, *more):
    folder, tables = shared / "cases" / "claims" / name, shared / "claims"
    return fivestar("claims", folder, *DATES, "--reference", tables, "--format", "json", *more)


@pytest.mark.parametrize(
    ("name", "right", "told"),
    [
        ("midnight", {"551": (3, 1.08), "552": (0, 1.08)}, ""),
        ("same-day-readmission", {"521": (1, 1)}, ""),
        ("ccw-split", {"521": (10, 25), "522": (5, 25)}, ""),
        ("wrong-year", {}, "The outpatient claims run from 2017-"),
        ("mds-overlap", {"521": (10, 25), "551": (0, 0)}, "1 with a stay that overlaps"),
        ("mds-no-discharge", {"521": (10, 25), "551": (0, 0)}, "1 with a stay that has no disch"),
    ],
)
def test_researchers_files(fivestar, shared, name, right, told):
    result = on_case(fivestar, shared, name, "--observed-only")
    for code, fraction in right.items():
        rows = [row for row in result.json if row["measure"] == code]
        sums = (sum(row[part] for row in rows) for part in ("numerator", "denominator"))
        assert tuple(sums) == pytest.approx(fraction)
    assert told in result.text


def test_claims_of_another_year_give_no_rate(fivestar, shared):
    result = on_case(fivestar, shared, "wrong-year")
    rates = [(row["measure"], row["observed"], row["adjusted"]) for row in result.json[:2]]
    # Five of the ten rehospitalizations are observation stays, which are outpatient claims.
    assert rates == [("521", 100 * 5 / 25, None), ("522", None, None)]
    assert "521 is unsound, and not adjusted" in result.text
    assert "522 has no rate: no outpatient claim is of the period" in result.text


def test_one_homes_old_claims_leave_its_stars(fivestar, shared):
    fivestar("ingest", shared / "cms" / "2026-02-AL")
    head = Ledger().head()
    result = on_case(fivestar, shared, "one-home", "--append")
    assert (result.code, Ledger().head()) == (0, head)
    assert "CMS's values stand" in result.text
