"""A portfolio as an Excel workbook."""

import io
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import xlsxwriter

from ....ledger.questions.portfolio.outlook import COLUMNS, Outlook
from ....ledger.questions.portfolio.portfolio import Portfolio
from ....projections.explanation.wording import FOUR, leading
from . import words

NAVY = "#14467A"
TINTS = {"lose": "#FBE3DC", "gain": "#DFF1E2"}
# What a reader wants first. The stars here are CMS's wherever it published others than ours.
FIRST = (
    *("ccn", "name", "state", "risk", *(f"{star}_stars" for star in FOUR)),
    *("next_survey_budget", "next_star_budget", "last_survey_points", "fines", "risk_reasons"),
    "budget_note",
)
WIDTHS = {
    **dict.fromkeys(("name", "chain", "owner", "role", "address", "legal_name", "owners"), 38),
    **dict.fromkeys(("risk_reasons", "budget_note", "last_change_cause", "hold", "cause"), 70),
    **dict.fromkeys(("risk", "last_change", "ownership", "marks", "missing", "kind"), 24),
}
MONEY = ("fines", "amount")


def workbook(found: Portfolio) -> bytes:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"title": f"{words.heading(found)}, {found.refresh}"})
        sheets = _Sheets(book)
        _homes(sheets, found)
        header = ("ccn", "name", "refresh", "star", "before", "after", "cause", "published")
        sheets.add("Changes", header, found.moves)
        _chart(sheets, found)
        rows = [(*h.rating[:2], *p) for h in found.homes for p in h.details.penalties]
        sheets.add("Penalties", ("ccn", "name", "date", "kind", "amount", "start", "days"), rows)
        owners = [(*h.rating[:2], *owner) for h in found.homes for owner in h.details.owners]
        sheets.add("Owners", ("ccn", "name", "owner", "role", "kind", "share", "since"), owners)
        _notes(book, found)
    return data.getvalue()


class _Sheets:
    """Tables whose text stays text: no cell is taken for a formula, a link or a number."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self._head = book.add_format({"bold": True, "font_color": "white", "bg_color": NAVY})
        self._text, self._date, self._money = (
            book.add_format({"num_format": form}) for form in ("@", "yyyy-mm-dd", "$#,##0")
        )

    def add(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Any:
        sheet, last = self.book.add_worksheet(name), 0
        for column, title in enumerate(header):
            sheet.set_column(column, column, WIDTHS.get(title, max(len(title) + 4, 11)))
            sheet.write_string(0, column, title, self._head)
        for last, row in enumerate(rows, 1):
            for column, (title, value) in enumerate(zip(header, row, strict=True)):
                if isinstance(value, str):
                    sheet.write_string(last, column, value, self._text if column < 2 else None)
                elif isinstance(value, date):
                    sheet.write_datetime(last, column, value, self._date)
                elif value is not None:
                    sheet.write(last, column, value, self._money if title in MONEY else None)
        sheet.freeze_panes(1, 2 if header[0] == "ccn" else 0)
        sheet.autofilter(0, 0, last, len(header) - 1)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        return sheet


def _homes(sheets: _Sheets, found: Portfolio) -> None:
    header = [*FIRST, *(name for name in COLUMNS if name not in FIRST)]

    def cells(home: Outlook) -> list[Any]:
        row = home.row() | {f"{star}_stars": leading(home.rating, star) for star in FOUR}
        if home.budget.keep is None:
            row["next_survey_budget"] = words.room(home)
        return [row[name] for name in header]

    sheet = sheets.add("Portfolio", header, map(cells, found.homes))
    tints = {level: sheets.book.add_format({"bg_color": tint}) for level, tint in TINTS.items()}
    about = sheets.book.add_format({"num_format": '"~"0'})
    for row, home in enumerate(found.homes, 1):
        if home.budget.estimated and home.budget.keep is not None:
            sheet.write_number(row, FIRST.index("next_survey_budget"), home.budget.keep, about)
        sheet.write_string(row, FIRST.index("risk"), home.risk.label, tints.get(home.risk.level))
    sheet.print_area(0, 0, len(found.homes), FIRST.index("fines"))
    sheet.fit_to_pages(1, 0)


def _chart(sheets: _Sheets, found: Portfolio) -> None:
    stars = [leading(home.rating, "overall") for home in found.homes]
    header = ("refresh", "rated_homes", "mean_overall", "published")
    sheet = sheets.add("Chart", header, found.trend)
    top = len(found.trend) + 2
    sheet.write_row(top, 0, ("overall_stars", "homes"), sheets.book.add_format({"bold": True}))
    for count in range(1, 6):
        sheet.write_row(top + count, 0, (count, stars.count(count)))
    spread = _drawn(sheets, "column", f"Homes by overall stars, {found.refresh}", top + 1, 5, 1)
    spread.set_y_axis(
        {"min": 0, "num_format": "0", **({"major_unit": 1} if len(stars) < 15 else {})}
    )
    sheet.insert_chart("F2", spread)
    if len(found.trend) > 1:
        trend = _drawn(sheets, "line", "Mean overall stars", 1, len(found.trend), 2)
        trend.set_y_axis({"min": 1, "max": 5, "major_unit": 1})
        sheet.insert_chart("F18", trend)
    sheet.fit_to_pages(1, 1)


def _drawn(sheets: _Sheets, kind: str, title: str, first: int, rows: int, column: int) -> Any:
    chart, last = sheets.book.add_chart({"type": kind}), first + rows - 1
    chart.add_series(
        {
            "name": title,
            "categories": ["Chart", first, 0, last, 0],
            "values": ["Chart", first, column, last, column],
            "fill" if kind == "column" else "line": {"color": NAVY},
        }
    )
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_legend({"none": True})
    return chart


def _notes(book: Any, found: Portfolio) -> None:
    sheet, wrapped = book.add_worksheet("Notes"), book.add_format({"text_wrap": True})
    sheet.set_column(0, 0, 110)
    stars = (
        "overall_stars and the three beside it are CMS's wherever it published others than ours. "
        "Further right, overall and the like are ours, and cms_overall and the like are CMS's. "
        "Where published is FALSE, a star is ours alone."
    )
    told = (words.heading(found), words.summary(found), stars, words.BUDGET, words.LAG)
    for row, text in enumerate((*told, *words.notes(found))):
        sheet.write_string(row, 0, text, wrapped)
