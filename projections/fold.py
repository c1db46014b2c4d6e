"""The fold: homes' events through the refreshes, to ratings and their changes."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from ..events.errors import Refused
from ..events.months import Month
from .causes import Change
from .changes import changes, closed
from .context import Context
from .home import Home
from .inspection.cut_points import CutPoints, cut_points
from .population import survey_population
from .rating import Rating, Worksheet

Scores: TypeAlias = dict[str, list[Decimal]]  # by state
Cutter: TypeAlias = Callable[[Scores, Context], Mapping[str, CutPoints]]


class Refresh(NamedTuple):
    month: Month
    sheets: list[Worksheet]
    changes: list[Change]
    cut_points: Mapping[str, CutPoints]

    @property
    def leans_on_nation(self) -> bool:
        """Whether a rated home's cut points depend on the scores of other states."""
        return any(
            sheet.inspection.score is not None
            and (not sheet.cut_points or sheet.cut_points.borrowed)
            for sheet in self.sheets
        )


def fold(
    homes: Sequence[Home],
    context: Context,
    months: Iterable[Month],
    cutter: Cutter = cut_points,
    resume: Mapping[str, Rating] | None = None,
    wanted: Container[str] | None = None,
    outlined: bool = False,
    whole_from: Month = "",
) -> Iterator[Refresh]:
    """Rate homes at each of these consecutive months that an edition covers.

    `cutter` sets cut points from the homes' scores, and may add those of homes not folded.
    `resume` has the ratings of the first month, where those are known: that month is then only
    the starting point, and is not yielded. Homes that are not `wanted` only lend their scores.
    With `outlined`, a domain that has not changed since the first month comes without its working.
    Months before `whole_from` only carry the held star forward: their other stars may be stale.
    Changes are worked out from the month after it.
    """
    for month in months:
        starting, resume = resume, None
        if not context.advance(month):
            for home in homes:
                home.sheet = None
            context.population = None
            continue
        for home in homes:
            home.advance(context)
        listed = [home for home in homes if home.record.open]
        records = [home.record for home in listed]
        context.population = (
            survey_population(records, month, context.edition, context.population)
            if context.edition.needs_all_homes
            else None
        )
        if starting is not None:
            for home in listed:
                home.resume(_stored(starting, home.ccn), context, outlined)
            continue

        inspected = [home.inspection(home.record, context) for home in listed]
        scores: Scores = defaultdict(list)
        for record, result in zip(records, inspected, strict=True):
            if result.score is not None:
                scores[record.state].append(result.score)
        cuts = cutter(scores, context)

        refresh = Refresh(month, [], [], cuts)
        for home, result in zip(listed, inspected, strict=True):
            if wanted is None or home.ccn in wanted:
                sheet = home.rate(result, cuts.get(home.record.state), context, month >= whole_from)
                if home.sheet and month > whole_from:
                    refresh.changes.extend(changes(home, home.sheet, sheet, context))
                home.sheet = sheet
                refresh.sheets.append(sheet)
        for home in homes:
            if home.sheet and home.sheet.rating.refresh != month:
                refresh.changes.append(closed(home, home.sheet.rating, month))
                home.sheet = None
        yield refresh


def _stored(ratings: Mapping[str, Rating], ccn: str) -> Rating:
    if ccn not in ratings:
        raise Refused(f"the read tables lack home {ccn}; run `fivestar verify`, then `rebuild`")
    return ratings[ccn]
