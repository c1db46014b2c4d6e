"""What a CMS release says besides the facts: its own answers, and its figures for states."""

import datetime as dt
from decimal import Decimal
from typing import Literal, TypeAlias

from attrs import Factory, frozen

from .base import Event, HomeEvent, event
from .inspection import Kind
from .staffing import Hours
from .states import NATION

# What a release tells of a home: its surveys, and its figures for staffing and quality.
Subject: TypeAlias = Literal["surveys", "figures"]


@frozen
class Cycle:
    """A rating cycle as ProviderInfo gives it."""

    survey_date: dt.date | None = None
    citations: int | None = None
    complaints: int | None = None
    points: int | None = None
    revisits: int | None = None
    total: int | None = None


@event("published", "published", typed=False)
@frozen(kw_only=True)
class Published(HomeEvent):
    """A release listed this home: which facts it `covers`, and CMS's answers to check."""

    covers: frozenset[str]
    overall: int | None = None
    inspection: int | None = None
    staffing: int | None = None
    quality: int | None = None
    long_stay: int | None = None
    short_stay: int | None = None
    rn_staffing: int | None = None
    score: Decimal | None = None
    abuse_icon: bool | None = None
    cycles: tuple[Cycle, ...] = ()
    standard_dates: tuple[dt.date, ...] = ()  # as SurveyDates lists them
    too_new: bool = False
    quality_unvalidated: bool = False


@event("aged_out", "listing", typed=False)
@frozen(kw_only=True)
class AgedOut(HomeEvent):
    """Citations too old for CMS's file have left it. They stand, and no rating changes."""

    survey_date: dt.date
    kind: Kind
    tags: tuple[str, ...]


@event("release_file", "shared", typed=False)
@frozen(kw_only=True)
class ReleaseFile(Event):
    """One file of a release was read. The log's row has its name and digest."""

    table: str
    archive: str | None = None  # the zip of CMS's list that it came in
    states: tuple[str, ...] = ()  # whose homes were read, if not all
    homes: frozenset[str] | None = None  # that it lists, if the month had been ingested before


@event("intervals", "shared", typed=False)
@frozen(kw_only=True)
class Intervals(Event):
    """The periods that a release rests on, as its DataCollectionIntervals gives them."""

    state: str = NATION  # like a release's other shared facts, it is re-issued by state
    complaints_through: dt.date | None = None  # the last day of the latest complaint year
    staffing_quarter: str | None = None


@event("averages", "shared")
@frozen(kw_only=True)
class Averages(Event):
    """A state's averages, or with a state of `NATION` the nation's."""

    state: str
    case_mix: Hours = Hours()
    reported: Hours = Hours()
    case_mix_index: Decimal | None = None
    values: dict[str, Decimal] = Factory(dict)


@event("cut_points", "shared")
@frozen(kw_only=True)
class PublishedCutPoints(Event):
    """The highest inspection scores that earn five, four, three and two stars."""

    state: str
    limits: tuple[Decimal, ...]

    def __attrs_post_init__(self) -> None:
        if len(self.limits) != 4 or list(self.limits) != sorted(self.limits):
            raise ValueError("cut points are four scores in rising order")
