"""A rate from records that lack time or items does not pass for exact."""

import pytest

from fivestar.ledger import Ledger
from support import mds

RECORDS = mds.home("015009", 60)


@pytest.fixture
def measured(tmp_path):
    def measure(records=RECORDS, without="", **options):
        kept = [{k: v for k, v in r.items() if k not in without.split()} for r in records]
        table = mds.write_table(tmp_path / "mds.csv", kept)
        found = Ledger().measures(table, quarter="2025Q4", **options)
        return {rate.measure: rate for rate in found.rates}, " ".join(found.notes)

    return measure


@pytest.mark.parametrize(
    ("code", "item", "basis"),
    [
        ("401", "J1400", "exact"),
        ("434", "I6000", "exact"),
        ("406", "I1550", "observed"),
        ("479", "M0300C1", "observed"),
        ("S_038", "M0300B2", "observed"),
        ("S_042", "I0020", "estimate"),
    ],
)
def test_a_missing_item_is_named(measured, code, item, basis):
    assert measured()[0][code].basis == basis
    rates, notes = measured(without=item)
    assert (rates[code].basis, rates["407"].basis) == ("partial", "exact")
    assert f"no record has {item}, which may change {code}" in notes


def test_an_adjustment_needs_its_covariates(measured, tmp_path):
    (means := tmp_path / "cms.toml").write_text("[406]\nnational = 1")
    assert measured(coefficients=means)[0]["406"].basis == "adjusted"
    rates, notes = measured(without="H0400", coefficients=means)
    assert rates["406"].basis == "partial" and "bowel_incontinence" in notes


def since(day):
    return [r for r in RECORDS if r.get("A2300", r["A1600"]) >= day]


def test_a_short_stay_needs_the_months_before_its_period(measured):
    # The period starts on 1 July, and an initial assessment may be 130 days older.
    assert measured(since("20250701"))[0]["434"].basis == "partial"
    assert measured(since("20250221"))[0]["434"].basis == "exact"


def test_assessments_alone_are_not_the_whole_record(measured):
    rates, notes = measured([r for r in RECORDS if r["A0310F"] == "99"], without="A1600")
    assert rates["407"].basis == "partial" and "entry or a discharge" in notes


def test_a_partial_nought_may_hide_a_resident(measured):
    rate = measured([r | {"J1900C": "0"} for r in since("20250901")])[0]["410"]
    assert (rate.observed, float(rate.high)) == (0, pytest.approx(100 / rate.denominator))


def test_without_its_items_a_measure_has_no_counts(measured):
    rates, notes = measured(without="A2400B J1900C")
    assert {rates[code][2:7] for code in ("410", "S_038")} == {(0, 0, None, None, "no_items")}
    assert "no record has A2400B, for S_042" in notes


def test_discharge_function_is_not_sure_without_the_risks(measured):
    rates, notes = measured()
    assert (rates["S_042"].low, rates["S_042"].high) == (0, 100)
    assert "prior_surgery" in notes
