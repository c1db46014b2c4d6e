"""The portfolio in its five formats."""

import re

import openpyxl
import pytest

from fivestar.ledger import Ledger, Rating
from support import ROOT
from support.releases import homes, release

NAME = '=HYPERLINK("x") <script>Café</script>'


@pytest.fixture
def watched(tmp_path):
    """Six homes of Alabama. In September the first, of five stars, is cited at L."""
    ledger = Ledger(tmp_path / "fivestar.db")
    listed = homes(prefix="015", state="AL", columns={"Total Amount of Fines in Dollars": 1234.5})
    listed[0].name = NAME
    ledger.ingest(release(tmp_path, "2025-08", listed))
    listed[0].citations.append(("2025-05-07", "NYN", 689, "L"))
    ledger.ingest(release(tmp_path, "2025-09", listed))
    ledger.watch("015001", "015002")


def test_csv_and_json_have_the_ratings_columns_first(watched, fivestar):
    rows, records = (
        fivestar("portfolio", "--format", "csv"),
        fivestar("portfolio", "--format", "json"),
    )
    assert list(rows.rows[0]) == list(records.json[0])
    assert tuple(rows.rows[0])[: len(Rating._fields)] == Rating._fields
    row = next(row for row in rows.rows if row["ccn"] == "015001")
    assert (row["name"], row["fines"]) == (f"'{NAME}", "1234.5")
    assert "estimate" in rows.err
    manual = (ROOT / "docs" / "portfolio.md").read_text(encoding="utf-8")
    assert [name for name in list(row)[len(Rating._fields) :] if f"`{name}`" not in manual] == []


@pytest.mark.parametrize("args", [(), ("015001",)])
def test_the_table_fits(watched, fivestar, args):
    result = fivestar("portfolio", *args)
    assert ("$1,234" in result.out, max(map(len, result.out.splitlines())) <= 80) == (True, True)


def test_the_workbook(watched, fivestar, tmp_path):
    assert fivestar("portfolio", "--output", "p.xlsx").out == "Wrote p.xlsx.\n"
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    for sheet in (book["Portfolio"], book["Changes"]):
        ccn, name = next(row for row in sheet.rows if row[0].value == "015001")[:2]
        assert (ccn.number_format, name.value, name.data_type) == ("@", NAME, "s")
        assert sheet.freeze_panes == "C2"
    assert ("015001", NAME, "2025-09", "inspection", 5, 1) in [
        r[:6] for r in book["Changes"].values
    ]
    assert len(book["Chart"]._charts) == 2
    header, *rows = book["Portfolio"].values
    fallen = dict(zip(header, next(row for row in rows if row[0] == "015001"), strict=True))
    assert (fallen["inspection_stars"], fallen["next_survey_budget"]) == (1, "any")


def test_the_digest_stands_alone(watched, fivestar):
    page = fivestar("portfolio", "--format", "html").out
    assert "&lt;script&gt;Café" in page
    assert not re.search(r'<script|<link|src=|href="[^#]|url\(', page)
    assert "Inspection 5 to 1 (ours)" in page


def test_nothing_chosen(watched, fivestar):
    fivestar("watch", "remove", "015001", "015002")
    assert "no home is watched" in fivestar("portfolio").err
    assert "no home of 2025-09 is of chain x" in fivestar("portfolio", "--chain", "x").err
