"""The sheet for a user's own events: its columns, and the workbook that explains them."""

import io
from datetime import date
from typing import Any

from ...events.readers.event_sheets import EXAMPLE
from ...projections.inspection.tags import LETTERS, titles_in_force

COLUMNS = {
    "type": "What happened. A row with a kind and no type is a survey.",
    "ccn": "The home's CMS Certification Number, of six characters.",
    "date": "When it happened: for a survey, its last day. Write it as 2026-03-31.",
    "known_on": "Seldom needed: the day from which it is to count, even if CMS has not listed it.",
    "name": "For a facility: the home's name.",
    "state": "For a facility: its state, if the CCN does not tell.",
    "kind": "Of a survey: standard (or annual), complaint or infection_control. Also of an audit, "
    "and of a notice.",
    "tag": "The deficiency tag, such as F689. The sheet 'tags' has their titles.",
    "severity": "The scope and severity letter, as below. For an outcome, the new letter.",
    "past_noncompliance": "Y, if the citation was for past non-compliance.",
    "survey_date": "For a revisit, dispute, outcome, notice or appeal step: its survey's date.",
    "number": "For a revisit: 1 for the first, 2 for the second, and so on.",
    "process": "IDR (informal dispute resolution), or IIDR (independent IDR).",
    "outcome": "Of a dispute: upheld, changed or deleted. Also of an audit.",
    "status": "For special_focus: entered or exited.",
    "event": "For a retraction: the number that `fivestar log` shows for the event.",
    "corrects": "The number of an earlier event that this row replaces.",
    "note": "Anything that you want to remember. Name no resident: the ledger never forgets.",
    "received": "For a notice: the day that it came.",
    "idr_days": "For a statement of deficiencies: the days that it allows to ask for IDR.",
    "step": "For an appeal_step: what was done.",
    "separate": "Y, if a survey is not the same one as another within 30 days of it.",
}
CHOICES = {
    "type": "facility survey revisit dispute idr_outcome special_focus closure retraction audit "
    "notice appeal_step",
    "kind": "standard annual complaint infection_control pbj schizophrenia "
    "statement_of_deficiencies penalty remedy iidr_offer collection decision",
    "step": "hearing waiver escrow_payment appeals_board",
    "severity": " ".join(LETTERS),
    "process": "IDR IIDR",
    "outcome": "upheld changed deleted failed unanswered admitted passed",
    "status": "entered exited",
}
ROWS = 2000  # that offer the choices
HOW = (
    "Fill in the sheet 'events', save the file, and run `fivestar ingest` on it.",
    "A survey takes one row a citation. After its first row, fill in only tag and severity.",
    "A survey that found nothing takes one row, with no tag.",
    f"The sheet 'example' shows how. Its rows are not read, as their CCN is {EXAMPLE}.",
)

_SURVEY = {"ccn": EXAMPLE, "survey_date": "2026-03-05"}
_EXAMPLES: tuple[tuple[str, dict[str, str]], ...] = (
    (
        "An annual survey, and its first citation",
        {"type": "survey", "ccn": EXAMPLE, "date": "2026-03-05", "kind": "annual"}
        | {"tag": "F689", "severity": "G"},
    ),
    ("Its second citation", {"tag": "F880", "severity": "E"}),
    ("Its third", {"tag": "F812", "severity": "F"}),
    (
        "The home disputes one",
        {"type": "dispute", **_SURVEY, "date": "2026-03-25", "tag": "F689", "process": "IDR"},
    ),
    ("The first revisit", {"type": "revisit", **_SURVEY, "date": "2026-04-20", "number": "1"}),
    (
        "The G is lowered to a D",
        {"type": "idr_outcome", **_SURVEY, "date": "2026-05-12", "tag": "F689"}
        | {"outcome": "changed", "severity": "D"},
    ),
    (
        "A complaint survey that found nothing",
        {"type": "survey", "ccn": EXAMPLE, "date": "2026-06-09", "kind": "complaint"},
    ),
)


def workbook() -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        tags = [f"{tag} - {title}" for tag, title in titles_in_force(date.today()).items()]
        _offer_choices(_headed(book, "events", list(COLUMNS), bold), len(tags))

        used = [name for name in COLUMNS if any(name in row for _, row in _EXAMPLES)]
        example = _headed(book, "example", [EXAMPLE.lower(), *used], bold)
        example.set_column(0, 0, 38)
        for number, (what, row) in enumerate(_EXAMPLES, 1):
            example.write_row(number, 0, [what, *map(row.get, used)])

        _help(book, bold)
        listed = book.add_worksheet("tags")
        listed.set_column(0, 0, 80)
        listed.write_string(0, 0, "Each tag in force, and what it is about", bold)
        listed.write_column(1, 0, tags)
    return data.getvalue()


def _headed(book: Any, name: str, header: list[str], bold: Any) -> Any:
    sheet, text = book.add_worksheet(name), book.add_format({"num_format": "@"})
    for column, title in enumerate(header):
        # As text, so that the spreadsheet leaves CCNs and tags alone.
        sheet.set_column(column, column, 36 if (name, title) == ("events", "tag") else 18, text)
    sheet.write_row(0, 0, header, bold)
    sheet.freeze_panes(1, 0)
    return sheet


def _offer_choices(sheet: Any, tags: int) -> None:
    sources = {name: choices.split() for name, choices in CHOICES.items()}
    for name, source in (*sources.items(), ("tag", f"=tags!$A$2:$A${tags + 1}")):
        column = list(COLUMNS).index(name)
        rule = {"validate": "list", "source": source, "show_error": False}
        sheet.data_validation(1, column, ROWS, column, rule)


def _help(book: Any, bold: Any) -> None:
    sheet = book.add_worksheet("help")
    sheet.set_column(0, 0, 22)
    sheet.set_column(1, 1, 105)
    parts = {
        ("Step", "What to do"): [(str(n), step) for n, step in enumerate(HOW, 1)],
        ("Column", "What goes in it"): list(COLUMNS.items()),
        ("Letter", "What it means"): list(LETTERS.items()),
    }
    row = 0
    for header, lines in parts.items():
        sheet.write_row(row, 0, header, bold)
        for at, line in enumerate(lines, row + 1):
            sheet.write_row(at, 0, line)
        row += len(lines) + 2
