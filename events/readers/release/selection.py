"""The columns and rows that are taken from each table, and a word about those that it lacks."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from ...errors import some
from ...months import Month
from ...states import state_of
from .. import cells
from ..columns import Columns
from ..tables import Keep, Progress, Wanted
from . import intervals, measures, provider, states, surveys
from .dating import Stacked, processing_month
from .layouts import NAMES, PROCESSING_DATE, Layout, Part
from .titles import with_earlier


class Selection(NamedTuple):
    columns: Wanted
    required: Collection[str]  # without one of these, the file is refused
    # Without one of these, in the months in which CMS published it, a rating knows less.
    needed: Mapping[str, tuple[Month, Month]] = {}
    keep: Keep = None


SELECTIONS: dict[Layout, Selection] = {
    "provider": Selection(provider.COLUMNS, ["ccn"], provider.NEEDED),
    "citations": Selection(
        surveys.CITATION_COLUMNS,
        ["ccn", *surveys.CITATIONS_REQUIRED],
        surveys.CITATIONS_NEEDED,
        ("prefix", surveys.is_health_prefix),
    ),
    "survey_dates": Selection(surveys.DATE_COLUMNS, surveys.DATE_COLUMNS),
    **{
        table: Selection(
            measures.measure_columns(table),
            ["ccn", "code", "value"],
            keep=("code", measures.is_rated),
        )
        for table in measures.VALUES
    },
    "averages": Selection(states.AVERAGE_COLUMNS, ["state"], states.AVERAGES_NEEDED),
    "cut_points": Selection(states.CUT_POINT_COLUMNS, states.CUT_POINT_COLUMNS),
    "intervals": Selection(
        intervals.COLUMNS, intervals.COLUMNS, keep=("code", intervals.is_needed)
    ),
}


def select(part: Part, progress: Progress, selection: Selection | None = None) -> Columns:
    wanted, required, _, keep = selection or SELECTIONS[part.layout]
    wanted = with_earlier({**wanted, "processing_date": PROCESSING_DATE})
    if part.month:
        columns = _of_month(part, wanted, required, progress)
        columns = columns.without(keep[0], lambda cell: not keep[1](cell)) if keep else columns
    else:
        columns = part.table.select(wanted, required, keep, progress)
        _check_one_month(columns)
    if part.layout == "qrp":
        columns = columns.without("ccn", _is_no_nursing_home)
    return _of_states(columns, part.states) if part.states and "ccn" in columns else columns


def lacking(part: Part, columns: Columns, month: Month) -> list[str]:
    """A warning, if the table lacks columns that CMS published in that month and ratings use."""
    wanted, _, needed, _ = SELECTIONS[part.layout]
    titles = with_earlier(wanted)
    absent = [
        f'"{titles[name][0]}"'
        for name, (first, last) in needed.items()
        if first <= month <= last and name not in columns
    ]
    count = "a column" if len(absent) == 1 else f"{len(absent)} columns"
    what = f"{columns.file} is read as {NAMES[part.layout]}, but lacks {count} that ratings use"
    return [f"{what}: {some(absent, len(absent))}."] if absent else []


def _check_one_month(columns: Columns) -> None:
    if "processing_date" in columns:
        months = columns.parsed("processing_date", processing_month)
        columns.check()
        for code, month in enumerate(months.values):
            if month != months.values[0]:
                cause = (
                    f"it has rows of {months.values[0]} and of {month}: give one month at a time"
                )
                raise Stacked(cause, columns.file, columns.lines[months.codes.index(code)])


def _of_month(
    part: Part, wanted: Mapping[str, tuple[str, ...]], required: Collection[str], progress: Progress
) -> Columns:
    """Where CMS renamed a column, a stack has both titles, and each month fills one of them."""
    table = part.table
    found = table.locate(wanted)
    others = {
        f"{name} {n}": title
        for name in found
        for n, title in enumerate(wanted[name])
        if table.locate({name: title}).get(name, found[name]) != found[name]
    }
    keep = ("processing_date", lambda cell: processing_month(cell) == part.month)
    columns = table.select({**wanted, **others}, required, keep, progress)
    for other in others:
        name, text = other.split()[0], columns.text.pop(other)
        if all(map(cells.is_blank, columns.text[name].values)):
            columns.text[name], columns.titles[name] = text, columns.titles[other]
    return columns


def _of_states(columns: Columns, wanted: Collection[str]) -> Columns:
    name = "state" if "state" in columns else "ccn"
    read: Callable[[str], str | None] = (
        cells.optional(cells.state) if name == "state" else lambda cell: state_of(cells.ccn(cell))
    )
    columns.parsed(name, read)
    columns.check()
    return columns.without(name, lambda cell: read(cell) not in wanted)


def _is_no_nursing_home(ccn: str) -> bool:
    """The QRP's national and swing-bed files share the layout of its provider file."""
    return bool(re.fullmatch(r"NATION|\d\d[UWYZ]\d{3}|\d\d[01]\d{3}", ccn.strip().upper()))
