"""A change, its causes, and how they are made to sum."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from ..events.months import Month
from .arithmetic import half_up


class Cause(NamedTuple):
    kind: str  # survey, ageing, idr_outcome, method and so on
    text: str
    points: Decimal | None = None  # its part of the change in the domain's score
    events: tuple[int, ...] = ()


class Change(NamedTuple):
    """One domain's move. Where both scores are known, the causes' points sum to the difference."""

    ccn: str
    refresh: Month
    domain: str
    before: int | None
    after: int | None
    score_before: float | None
    score_after: float | None
    causes: Sequence[Cause]


def apportion(causes: Iterable[Cause], total: Decimal) -> list[Cause]:
    """Round the causes' points to the decimals of `total`, so that they sum to it exactly."""
    rounded = list(causes)
    scored = [index for index, cause in enumerate(rounded) if cause.points]
    exact = shown = Decimal(0)
    for index in scored:
        exact += rounded[index].points or 0
        reached = total if index == scored[-1] else half_up(exact, total)
        kind, text, _, events = rounded[index]
        rounded[index] = Cause(kind, text, reached - shown, events)
        shown = reached
    return rounded


def listing(items: list[str], most: int = 99) -> str:
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def sentence(note: str) -> str:
    return f"{note[0].upper()}{note[1:]}."
