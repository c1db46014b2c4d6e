"""Which month's release each table belongs to."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice

from ...errors import Refused
from ...months import Month, month_of
from .. import cells
from .layouts import NAMES, PROCESSING_DATE, Part

UNDATED = ("qrp", "cut_points")  # CMS gives these no Processing Date


def by_month(parts: Sequence[Part], month: Month | None) -> dict[Month, list[Part]]:
    """An undated table takes that of its neighbours, or of its name."""
    dated = {id(part): _stated_month(part, month) for part in parts}
    releases: dict[Month, list[Part]] = defaultdict(list)
    for part in parts:
        source = part.table.source
        near = {dated[id(p)] for p in parts if p.table.source.container == source.container}
        found = (
            dated[id(part)]
            or month
            or _only(near)
            or _month_in(source.basename)
            or _only(dated.values())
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


def _stated_month(part: Part, given: Month | None) -> Month | None:
    table = part.table
    required = () if given or part.layout in UNDATED else ("date",)
    index = table.locate({"date": PROCESSING_DATE}, required).get("date")
    if index is None:
        return None
    for line, row in islice(table.rows(), 1):
        try:
            return processing_month(row[index])
        except ValueError as error:
            raise table.refusal(f"{table.titles[index]}: {error}", line) from None
    raise table.refusal("a header, but no rows: is the file cut off?")


def processing_month(cell: str) -> Month:
    """A release is dated the 1st, which tells 01/06/2026 from 06/01/2026."""
    readings = []
    for day_first in (False, True):
        with suppress(ValueError):
            readings.append(cells.day(cell, day_first))
    firsts = [day for day in readings if day.day == 1]
    return month_of((firsts or readings or [cells.day(cell)])[0])


def _only(months: Iterable[Month | None]) -> Month | None:
    distinct = set(months) - {None}
    return distinct.pop() if len(distinct) == 1 else None


def _month_in(name: str) -> Month | None:
    for text in re.findall(r"(?<![a-z])[a-z]{3,9}_?20\d\d|20\d\d-\d\d", name.lower()):
        with suppress(ValueError):
            return cells.month(text)
    return None
