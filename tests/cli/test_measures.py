"""`fivestar measures`, and the coming quality star of a real home with invented records."""

import csv
import json
from datetime import date
from decimal import Decimal

import pytest

from fivestar.events.errors import Refused
from fivestar.events.quality import QmRefresh, Sample
from fivestar.ledger import Ledger
from fivestar.projections.quality.preview import joined
from support import mds

CCN = "015009"
RECORDS = mds.home(CCN, 90)


@pytest.fixture
def table(tmp_path):
    return mds.write_table(tmp_path / "mds.csv", RECORDS)


def test_xml_and_a_table_give_the_same_rates(table, tmp_path):
    (tmp_path / "xml").mkdir()
    for number, record in enumerate(RECORDS):
        (tmp_path / "xml" / f"{number}.xml").write_text(mds.as_xml(record))
    one, other = (Ledger().measures(p, quarter="2025Q4").rates for p in (table, tmp_path / "xml"))
    assert one == other
    assert next(rate.denominator for rate in one if rate.measure == "407") == 90 // 3


def test_records_that_start_late_or_lack_items_say_so(tmp_path):
    late = [r | {"I2300": None} for r in RECORDS if r.get("A2300", "") > "20250901"]
    late = [{item: value for item, value in r.items() if value} for r in late]
    found = Ledger().measures(mds.write_table(tmp_path / "late.csv", late), quarter="2025Q4")
    rates = {rate.measure: rate for rate in found.rates}
    assert (rates["410"].basis, rates["407"].basis) == ("partial", "no_items")
    assert rates["407"].observed is None


def test_the_list_of_residents_goes_to_the_file_named(fivestar, table, tmp_path):
    fivestar("measures", table, "--quarter", "2025Q4", "--residents", "--output", "who.csv")
    rows = list(csv.DictReader((tmp_path / "who.csv").read_text().splitlines()))
    fell = [r for r in RECORDS if r.get("J1900C") == "1" and r["A0310A"] == "02"]
    names = {f"{r['A0500C']}, Invented" for r in fell if "20250401" <= r["A2300"] <= "20251231"}
    assert names and names <= {row["resident"] for row in rows if row["measure"] == "410"}
    assert not (tmp_path / "fivestar.db").exists()


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("[410]\nnational = 1", "not the table of a risk-adjusted measure"),
        ("[406]\nnational = 0", "between 0 and 100"),
        ("[406]\nnationl = 1", "has no"),
        ("[S_038]\nnational = 1", "lacks intercept, impaired_mobility"),
    ],
)
def test_faulty_coefficients_are_refused(table, tmp_path, written, cause):
    (tmp_path / "cms.toml").write_text(written)
    with pytest.raises(Refused, match=cause):
        Ledger().measures(table, quarter="2025Q4", coefficients=tmp_path / "cms.toml")


def test_an_own_quarter_replaces_the_oldest_of_cms():
    own = {"410": (Sample(Decimal(8), 50, "2025Q4"),)}
    event = QmRefresh(
        ccn=CCN, date=date(2026, 1, 1), quarters=own, scores={"410": (9, 2, 2, 4)}, through="2025Q3"
    )
    # (2 + 2 + 4 + 8) / 4, and with weights of 1.1 and 0.9: (4.4 + 10.8) / 4, (7.2 + 8.8) / 3.8.
    assert joined(event, "410") == (4, Decimal("3.8"), 16 / Decimal("3.8"))


def test_an_appended_quarter_foretells_the_star_and_changes_nothing_now(fivestar, shared, table):
    ledger = Ledger()
    ledger.ingest(shared / "cms" / "2026-02-AL")
    before = ledger.show(CCN).rating
    rates = ledger.measures(table, quarter="2025Q4").rates
    assert ledger.append_measures(rates).appended == 2
    assert ledger.append_measures(rates).appended == 0
    assert (ledger.current(), ledger.show(CCN).rating) == ("2026-02", before)
    assert ledger.verify().ok
    assert b"Resident1" not in ledger.path.read_bytes()

    april = ledger.show(CCN, "2026-04").quality
    falls = next(line for line in april.long_stay.lines if line.measure == "ls_falls")
    own = next(float(rate.observed) for rate in rates if rate.measure == "410")
    # CMS's file has 2.222222, 2.631579 and 2.380952 for the first three quarters of 2025.
    assert float(falls.value) == pytest.approx((7.234753 + own) / 400, abs=5e-5)
    assert april.basis == "estimated"
    words = f"Coming quality star, 2026-04: {april.stars} (range {april.low} to {april.high})"
    for command in ("show", "forecast", "what-if"):
        assert words in fivestar(command, CCN).out
        found = json.loads(fivestar(command, CCN, "--format", "json").out)
        assert found["coming_quality"][0]["refresh"] == "2026-04"

    ledger.undo()
    assert ledger.coming_quality(CCN) == []
    assert ledger.append_measures(ledger.measures(table, quarter="2025Q3").rates[:8]).appended == 0


def test_cms_last_star_does_not_pass_for_the_coming_one(fivestar, shared, table):
    ledger = Ledger()
    ledger.ingest(shared / "cms" / "2026-02-AL" / "NH_ProviderInfo_Feb2026.csv")
    ledger.append_measures(ledger.measures(table, quarter="2025Q4").rates)
    april = ledger.coming_quality(CCN)[0]
    assert (april.stars, april.low, april.high) == (None, None, None)
    assert "QualityMsr_Claims" in april.why
    assert "No coming quality star can be given for 2026-04" in fivestar("show", CCN).out
