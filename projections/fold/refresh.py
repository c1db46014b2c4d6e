"""The fold: homes through the refreshes, to ratings. This is the definition of every rating."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ...events.months import Month
from ..causes import Change
from ..facts.context import Context
from ..inspection.cut_points import CutPoints, Scored, cut_points
from ..inspection.score import InspectionScore
from ..inspection.star import cms_star
from .home import Home
from .population import survey_population
from .rating import Worksheet

Scores: TypeAlias = dict[str, list[Scored]]  # by state
Cutter: TypeAlias = Callable[[Scores, Context], Mapping[str, CutPoints]]


class Refresh(NamedTuple):
    month: Month
    sheets: list[Worksheet]
    cut_points: Mapping[str, CutPoints]
    changes: Sequence[Change] = ()  # once it has been explained


def fold(
    homes: Sequence[Home], context: Context, months: Iterable[Month], cutter: Cutter = cut_points
) -> Iterator[Refresh]:
    """Rate the open homes at each of these consecutive months that an edition covers."""
    for month in months:
        if not advance(homes, context, month):
            continue
        inspected = inspect(homes, context)
        cuts = cutter(scores_of(inspected, context), context)
        sheets = [
            home.rate(result, cuts.get(home.record.state), context) for home, result in inspected
        ]
        yield Refresh(month, sheets, cuts)


def advance(homes: Sequence[Home], context: Context, month: Month) -> bool:
    """Take in what is known by a refresh. False if no edition covers it."""
    if not context.advance(month):
        for home in homes:
            home.sheet = None
        context.population = None
        return False
    for home in homes:
        home.advance(context)
    earlier, context.population = context.population, None
    if context.edition.needs_all_homes:
        records = [home.record for home in homes if home.record.open]
        context.population = survey_population(records, month, context.edition, earlier)
    return True


def inspect(homes: Sequence[Home], context: Context) -> list[tuple[Home, InspectionScore]]:
    return [(home, home.inspect(context)) for home in homes if home.record.open]


def scores_of(inspected: Iterable[tuple[Home, InspectionScore]], context: Context) -> Scores:
    scores: Scores = defaultdict(list)
    for home, result in inspected:
        if result.basis:
            record = home.record
            listed, cms = record.in_release(context.month), cms_star(record, context)
            scores[record.state].append(Scored(result.score, listed, cms))
    return scores
