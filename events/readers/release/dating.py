"""Which month's release each table belongs to."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date

from ...errors import Refused
from ...months import Month, month_of, shift
from .. import cells
from ..sources import HEAD, Source
from .layouts import NAMES, PROCESSING_DATE, UNRATED, Part

UNDATED = ("qrp", "cut_points")  # CMS gives these no Processing Date
STRAY = 20  # rows of one month, beside which a single row of another is taken for a slip
REPEATED = 3  # months for which a release may go on with an earlier one's table


class Stacked(Refused):
    """A large table holds more months than its first row showed: `unstacked` sorts them out."""


def by_month(parts: Sequence[Part], month: Month | None) -> dict[Month, list[Part]]:
    """An undated table takes the month of its neighbours, or of its name."""
    # Looking through a national file for other months would slow every ingest.
    parts = [p for part in parts for p in (unstacked(part) if _is_small(part) else [part])]
    stated = [(part, part.month or _stated_month(part, month)) for part in parts]
    beside: dict[str, list[tuple[Part, Month | None]]] = defaultdict(list)
    for part, found in stated:
        beside[part.table.source.container].append((part, found))
    dated = [(p, _carried(p, m, beside[p.table.source.container])) for p, m in stated]

    rated = [(p, m) for p, m in dated if m and p.layout not in UNRATED] or dated
    releases: dict[Month, list[Part]] = defaultdict(list)
    for part, found in dated:
        source = part.table.source
        near = _only(m for p, m in rated if p.table.source.container == source.container)
        # The QRP file changes once a quarter, so its name may lag; cut points are a month's own.
        own = _month_in(source.basename) if part.layout == "cut_points" else None
        found = (
            found
            or month
            or (near if _is_zipped(source) else own or near)
            or _month_in(source.basename)
            or _day_in(source.basename)
            or _only(m for _, m in rated)
        )
        if not found:
            raise Refused(
                f"{NAMES[part.layout]} has no Processing Date, so its month is unknown: ingest "
                "it with the rest of its release, or give --month",
                source.name,
                part.table.header_line,
            )
        releases[found].append(part)
    return dict(sorted(releases.items()))


def unstacked(part: Part) -> list[Part]:
    """A part for each month in a table that has several."""
    if part.month or not part.table.has(*PROCESSING_DATE):
        return [part]
    columns = part.table.select({"date": PROCESSING_DATE})
    months = columns.parsed("date", processing_month).by_row()
    columns.check()
    rows = Counter(months).most_common()
    if len(rows) < 2:
        return [part]
    (usual, most), (odd, fewest) = rows[0], rows[-1]
    if fewest == 1 and most >= STRAY:
        row = months.index(odd)
        cause = (
            f"{columns.titles['date']}: {columns.text['date'].at(row).strip()} is not in {usual}, "
            "and no other row is of its month: mend it, or give it in a file of its own"
        )
        raise part.table.refusal(cause, columns.lines[row])
    return [part._replace(month=month) for month, _ in sorted(rows)]


def _is_small(part: Part) -> bool:
    return len(part.table.source.head) < HEAD


def _is_zipped(source: Source) -> bool:
    return ".zip/" in source.name.lower()


def _carried(
    part: Part, month: Month | None, beside: list[tuple[Part, Month | None]]
) -> Month | None:
    """A zip's ProviderInfo dates the release, and so any table that it repeats from earlier."""
    release = _only(m for p, m in beside if p.layout == "provider")
    alone = _only(m for p, m in beside if p.layout == part.layout)
    if release and alone and _is_zipped(part.table.source) and not part.month:
        return release if shift(release, -REPEATED) <= alone < release else month
    return month


def _stated_month(part: Part, given: Month | None) -> Month | None:
    table = part.table
    required = () if given or part.layout in (*UNDATED, *UNRATED) else ("date",)
    index = table.locate({"date": PROCESSING_DATE}, required).get("date")
    if not (first := next(table.rows(), None)):
        raise table.refusal("a header, but no rows: is the file cut off?")
    if index is None:
        return None
    try:
        return processing_month(first[1][index])
    except ValueError as error:
        raise table.refusal(f"{table.titles[index]}: {error}", first[0]) from None


def processing_month(cell: str) -> Month:
    return month_of(processing_day(cell))


def processing_day(cell: str) -> date:
    """A release is dated the 1st, which tells 01/06/2026 from 06/01/2026."""
    readings, counted = [], cells.are_spreadsheet_days([cell])
    for day_first in (False, True):
        with suppress(ValueError):
            readings.append(cells.day(cell, day_first, counted))
    firsts = [day for day in readings if day.day == 1]
    return (firsts or readings or [cells.day(cell, counted=counted)])[0]


def _only(months: Iterable[Month | None]) -> Month | None:
    distinct = set(months) - {None}
    return distinct.pop() if len(distinct) == 1 else None


def _month_in(name: str) -> Month | None:
    return _first(re.findall(r"(?<![a-z])[a-z]{3,9}_?20\d\d(?!-\d\d)", name.lower()))


def _day_in(name: str) -> Month | None:
    """Mostly the day of publishing, which may be in the month after the data's."""
    return _first(re.findall(r"20\d\d-\d\d", name))


def _first(texts: Iterable[str]) -> Month | None:
    for text in texts:
        with suppress(ValueError):
            return cells.month(text)
    return None
