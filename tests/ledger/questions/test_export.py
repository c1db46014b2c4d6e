"""The views for research, against CMS's files; and the manual's examples."""

import csv
import doctest
import re
import sqlite3
from contextlib import closing

import pytest

from fivestar.ledger import Ledger, Refused
from support import ROOT
from support.events import HOME, complaint, write
from support.releases import CCN, homes, release, staffed, table

PAGE = (ROOT / "docs" / "research.md").read_text(encoding="utf-8")
DAY = "2025-03-03"


def records(ledger, name, **among):
    columns, rows = ledger.export(name, **among)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def cited(folder, month, *citations):
    listed = homes()
    listed[0].citations = [(DAY, "YNN", *citation) for citation in citations]
    return release(folder, month, listed)


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_a_citation_is_as_cms_last_listed_it(tmp_path, order):
    months = [
        cited(tmp_path, "2025-08", (689, "J", True), (880, "D"), (812, "F"), (600, "G", True)),
        cited(tmp_path, "2025-09", (689, "D"), (880, "E"), (812, "F"), (600, "G", True)),
        cited(tmp_path, "2025-10", (689, "D"), (880, "E"), (656, "D"), (600, "G", True)),
    ]
    ledger = Ledger(tmp_path / "fivestar.db")
    for index in order:
        ledger.ingest(months[index])
    ledger.ingest(write(tmp_path, [complaint("2025-10-05", "F550 D")]))  # not CMS's word
    names = ("tag", "severity", "first_severity", "dispute", "status", "first_listed")
    found = [tuple(map(r.get, names)) for r in records(ledger, "citations") if r["ccn"] == HOME]
    assert found == [
        ("F600", "G", "G", "IDR", "listed", "2025-08"),
        ("F656", "D", "D", None, "listed", "2025-10"),
        ("F689", "D", "J", None, "listed", "2025-08"),
        ("F812", "F", "F", None, "removed", "2025-08"),
        ("F880", "E", "D", None, "listed", "2025-08"),
    ]


@pytest.fixture
def wyoming(tmp_path):
    """Six homes in two months. Home n has 2n citations and scores 4n; the first is fined."""
    for month, rn in (("2025-08", "0.5"), ("2025-09", "0.6")):
        columns = staffed(rn, "3.5", "3.0", **{"Number of Certified Beds": 50})
        folder = release(tmp_path, month, homes(columns=columns))
        header = [CCN, "Measure Code", "Four Quarter Average Score", "Processing Date"]
        rows = [[f"53500{n}", 410, n, f"{month}-01"] for n in range(1, 7)]
        table(folder / "mds.csv", header, rows)
        header = [CCN, "Penalty Date", "Penalty Type", "Fine Amount"]
        table(folder / "penalties.csv", header, [[HOME, DAY, "Fine", 1000]] * 2)
        rows = [[ccn, "Teton Care, L.L.C."] for ccn in (HOME, "535002")]
        table(folder / "owners.csv", [CCN, "Owner Name"], rows)
        Ledger(tmp_path / "fivestar.db").ingest(folder)
    return Ledger(tmp_path / "fivestar.db")


def test_the_manuals_sql(wyoming):
    with closing(sqlite3.connect(wyoming.path)) as db:
        found = [db.execute(q).fetchall() for q in re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)]
    assert found == [
        [("F800", 12, 0), ("F801", 10, 0), ("F802", 8, 0), ("F803", 6, 0), ("F804", 4, 0)],
        [("Teton Care, L.L.C.", 2, 2000)],
        [(HOME, 0.6)] + [(f"53500{n}", 0.6) for n in range(2, 7)],
    ]


def test_the_manuals_pandas(wyoming, tmp_path, monkeypatch):
    pytest.importorskip("pandas")
    monkeypatch.chdir(tmp_path)
    example = "".join(re.findall(r"```pycon\n(.*?)```", PAGE, re.DOTALL))
    test = doctest.DocTestParser().get_doctest(example, {}, "research.md", None, 0)
    result = doctest.DocTestRunner().run(test)
    assert (result.failed, result.attempted > 5) == (0, True)


def test_the_manual_names_every_column(wyoming):
    views = ("citations", "measures", "hours", "penalties", "owners", "details")
    names = {name for view in views for name in wyoming.export(view).columns}
    assert [name for name in sorted(names) if f"`{name}`" not in PAGE] == []


def test_the_command(wyoming, fivestar, tmp_path):
    rows = fivestar("export", "history", "--owner", "teton care llc").rows
    assert [(r["ccn"], r["refresh"], r["inspection_score"]) for r in rows] == [
        (ccn, month, score)
        for ccn, score in ((HOME, "4.000"), ("535002", "8.000"))
        for month in ("2025-08", "2025-09")
    ]
    assert fivestar("export", "hours", "--state", "ID").rows == []
    assert fivestar("export", "penalties", "-o", "p.json").code == 0
    assert '"amount": 1000.0' in (tmp_path / "p.json").read_text()
    assert "that is the ledger itself" in fivestar("export", "-o", "fivestar.db").text
    with pytest.raises(Refused, match="there is no table 'events; --'"):
        wyoming.export("events; --")


def test_real_files_row_for_row(shared, tmp_path):
    folder, ledger = shared / "cms" / "2026-02-AL", Ledger(tmp_path / "fivestar.db")
    ledger.ingest(folder)

    def rows(name):
        with next(folder.glob(f"NH_{name}_*")).open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    assert {(r["ccn"], r["survey_date"], r["tag"]) for r in records(ledger, "citations")} == {
        (r[CCN], r["Survey Date"], f"F{int(r['Deficiency Tag Number'])}")
        for r in rows("HealthCitations")
    }
    title = "Four Quarter Average Score"
    falls = [r for r in rows("QualityMsr_MDS") if r["Measure Code"] == "410"]
    assert {r["ccn"]: r["value"] for r in records(ledger, "measures") if r["measure"] == "410"} == {
        r[CCN]: float(r[title]) if r[title] else None for r in falls
    }
    title = "Adjusted RN Staffing Hours per Resident per Day"
    assert {r["ccn"]: r["adjusted_rn"] for r in records(ledger, "hours")} == {
        r[CCN]: float(r[title]) if r[title] else None for r in rows("ProviderInfo")
    }
