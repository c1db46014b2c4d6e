"""CMS's real files in every order and layout. test_agreement.py checks the figures."""

import shutil
from itertools import permutations

import pytest

from fivestar.ledger import Ledger
from support.releases import blanked

RHODE_ISLAND = [f"2026-{month}-RI" for month in ("05", "06", "07", "08")]


@pytest.fixture
def cms(shared):
    return shared / "cms"


def test_rhode_island_in_any_order(cms, tmp_path):
    histories = set()
    for number, order in enumerate(permutations(RHODE_ISLAND)):
        ledger = Ledger(tmp_path / f"{number}.db")
        for release in order:
            ledger.ingest(cms / release)
        histories.add(tuple(tuple(ledger.ratings(release[:7])) for release in RHODE_ISLAND))
    assert len(histories) == 1
    assert ledger.verify().ok
    for release in RHODE_ISLAND:
        assert ledger.ingest(cms / release).appended == 0
        assert ledger.ingest(blanked(cms / release, tmp_path, lambda _: False)).appended == 0


def test_explain_and_changes_on_rhode_island(cms, fivestar):
    fivestar("ingest", *(cms / release for release in RHODE_ISLAND))
    told = fivestar("explain", "john clarke")
    assert "2026-08 overall 4 -> 2 Inspection 4 -> 2" in told.text
    assert "-> 115.500" in told.text
    assert "415066 CRA-MAR Meadows: closed" in fivestar("changes", "--from", "2026-05").text
    for command in (
        ["explain", "415040"],
        ["show", "415040", "--as-of", "2026-06"],
        ["ratings"],
        ["changes"],
        ["reconcile"],
        ["log", "415040"],
        ["what-if", "415040", "--as-of", "2026-06"],
    ):
        assert max(map(len, fivestar(*command).out.splitlines())) <= 80


def test_api_pages_give_what_the_csv_files_do(cms, tmp_path):
    pages = shutil.copytree(cms / "layouts" / "api-2026-02", tmp_path / "pages")
    from_csv, from_api = Ledger(tmp_path / "csv.db"), Ledger(tmp_path / "api.db")
    from_csv.ingest(cms / "2026-02-AL")
    result = from_api.ingest(pages, cms / "2026-02-AL" / "NH_ProviderInfo_Feb2026.csv")
    assert any("runs on to a page that is not here" in warning for warning in result.warnings)
    by_api = {r.ccn: (r.inspection_score, r.long_stay_score) for r in from_api.ratings()}
    assert all(by_api[r.ccn] == (r.inspection_score, r.long_stay_score) for r in from_csv.ratings())


@pytest.mark.parametrize(
    ("name", "month"),
    [
        ("NH_ProviderInfo_Oct2026.csv", "2026-10"),
        ("NH_HlthInspecCutpointsState_Nov2024.csv", "2024-11"),
        ("NH_StateUSAverages_Nov2024.csv", "2024-11"),
        ("State_US_Averages_2020-04.csv", "2020-04"),
    ],
)
def test_other_layouts(cms, tmp_path, name, month):
    ledger = Ledger(tmp_path / "fivestar.db")
    assert [release.month for release in ledger.ingest(cms / "layouts" / name).releases] == [month]
    for row in ledger.events(type="averages"):
        assert {
            "401",
            "406",
            "407",
            "410",
            "434",
            "451",
            "453",
            "471",
            "481",
            "521",
            "522",
            "551",
            "552",
        } <= row.event.values.keys() or row.event.state in ("GU", "PR")


def test_the_citations_of_april_2020(cms, tmp_path, fivestar):
    sample = cms / "layouts" / "Health_Deficiencies_2020-04.csv"
    assert (
        "line 332: 4 fields, but the header has 20: is the file cut off?"
        in fivestar("ingest", sample).text
    )
    (tmp_path / "whole.csv").write_bytes(sample.read_bytes().rpartition(b"\n")[0])
    assert fivestar("ingest", "whole.csv").code == 0
    assert sum(len(row.event.citations) for row in Ledger().events(type="survey")) == 330


def test_the_mds_measures_of_july_2022(cms, tmp_path, fivestar):
    sample = cms / "layouts" / "mds_quality_measures_072022.csv"
    assert (
        "line 5060: federal_provider_number: '4.90E+05' is a CCN that a spreadsheet"
        in fivestar("ingest", sample).text
    )
    (tmp_path / "sound.csv").write_bytes(b"".join(sample.read_bytes().splitlines(True)[:5059]))
    assert fivestar("ingest", "sound.csv").code == 0
    assert (Ledger().current(), len(Ledger().ratings())) == ("2022-07", 5058 // 18)
