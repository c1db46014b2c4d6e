"""The workbook for a user's own events, filled in as people do."""

import openpyxl
import pytest

from fivestar.cli.render.template import CHOICES
from support.events import HOME, facility, ledger_of
from support.releases import table

HEADER = ["type", "ccn", "date", "kind", "tag", "severity"]


@pytest.fixture
def ledger(tmp_path):
    return ledger_of(tmp_path, facility())


def surveys(ledger):
    events = [row.event for row in ledger.events(type="survey")]
    return [(str(e.date), e.kind, *map(str, e.citations)) for e in events]


def test_the_example_is_not_read_until_it_names_a_home(ledger, fivestar, tmp_path):
    fivestar("template", "t.xlsx")
    assert fivestar("ingest", "t.xlsx").text == "Nothing new: 0 events appended."
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert book.sheetnames == ["events", "example", "help", "tags"]
    for row in book["example"].rows:
        for cell in row:
            cell.value = HOME if cell.value == "EXAMPLE" else cell.value
    tag = next(title for (title,) in book["tags"].values if title.startswith("F689 - "))
    book["events"].append(["", HOME, "2025-01-06", "", "", "", "Annual", tag, "D"])
    book.save(tmp_path / "t.xlsx")
    assert ledger.ingest(tmp_path / "t.xlsx").by_type == {
        **{"survey": 3, "dispute": 1, "revisit": 1, "idr_outcome": 1}
    }
    assert sorted(surveys(ledger)) == [
        ("2025-01-06", "standard", "F689 D"),
        ("2026-03-05", "standard", "F689 G", "F880 E", "F812 F"),
        ("2026-06-09", "complaint"),
    ]


def test_excel_takes_every_list_of_choices():
    assert max(map(len, CHOICES.values())) <= 255


def test_blank_cells_are_those_of_the_survey_above(ledger, tmp_path):
    rows = [
        ["survey", HOME, "2025-01-06", "annual", "", ""],
        ["", "", "", "", "F880", "E"],
        ["survey", HOME, "", "", "F812", "F"],
        ["", HOME, "2025-02-03", "complaint", "F600", "G"],
        ["", "", "", "", "F609", "D"],
    ]
    ledger.ingest(table(tmp_path / "t.csv", HEADER, rows))
    assert surveys(ledger) == [
        ("2025-01-06", "standard", "F880 E", "F812 F"),
        ("2025-02-03", "complaint", "F600 G", "F609 D"),
    ]


@pytest.mark.parametrize(
    "row",
    [
        ["survey", "", "2025-02-03", "", "F600", "G"],
        ["survey", "535002", "", "", "F600", "G"],
        ["", "", "", "complaint", "F600", "G"],
        ["", "", "", "", "", "G"],
    ],
)
def test_a_row_that_may_be_of_another_survey_is_refused(ledger, tmp_path, fivestar, row):
    table(tmp_path / "t.csv", HEADER, [["survey", HOME, "2025-01-06", "annual", "F880", "E"], row])
    assert ("t.csv, line 3" in fivestar("ingest", "t.csv").err, surveys(ledger)) == (True, [])
