"""What time and the shared events change, which could move a home that has no news of its own."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from datetime import date
from functools import cache
from itertools import compress
from operator import attrgetter
from typing import TypeAlias

from attrs import fields_dict

from ...events.months import Month, quarter_start, shift
from ...events.states import NATION
from ...projections.facts.context import Context
from ...projections.facts.record import Record
from ...projections.inspection.cycles import age_of, counts_by_age
from ...projections.rules.schema import InspectionRules

Domains: TypeAlias = frozenset[str]

FIGURES: Domains = frozenset({"staffing", "quality"})  # the domains that are scored from figures
_MEASURES = frozenset({"mds", "claims", "qrp"})
_scoring = attrgetter(*fields_dict(InspectionRules).keys() - {"complaints_through"})
_staffing_rules = attrgetter("staffing", "submissions")


class Drift:
    """From one context to another, of the next month or of the same."""

    def __init__(self, before: Context, after: Context) -> None:
        self._before, self._after = before, after
        old, new = before.edition, after.edition
        # A freeze decides which surveys are the latest, and so which of them age.
        self.scores_alike = (
            _scoring(old.inspection) == _scoring(new.inspection) and not new.inspection.frozen_on
        )
        self._staffing_alike = _staffing_rules(old) == _staffing_rules(new)
        self._quality_alike = old.quality is new.quality
        self.ends_alike = old.overall is new.overall and [*old.caveats] == [*new.caveats]
        self._cycles = new.inspection.complaint_cycles
        self._ages, self._moves = cache(self._years), cache(self._changes_cycle)
        self.kept_figures = cache(self._kept_figures)

    def stirs_surveys(self, days: Iterable[date]) -> bool:
        """Whether surveys of these days may be placed or scored otherwise."""
        return not self.scores_alike or any(map(self._ages, days))

    def stirs_score(self, days: Iterable[date]) -> bool:
        """As `stirs_surveys`, where only the score matters and there is no abuse icon to lift."""
        return not self.scores_alike or any(map(self._moves, days))

    def _years(self, day: date) -> tuple[int, int] | None:
        """How old a survey was and is, if it has aged and that can matter."""
        ends = (self._before, self._after)
        was, now = (age_of(day, end.month, end.edition.inspection) for end in ends)
        return (was, now) if was != now and min(was, now) <= len(self._cycles) else None

    def _changes_cycle(self, day: date) -> bool:
        if not (years := self._ages(day)):
            return False
        was, now = years
        # Leaving the first year can earn the icon, as a citation may then be repeated.
        return not (
            1 < was < now <= len(self._cycles) and self._cycles[was - 1] == self._cycles[now - 1]
        )

    def _kept_figures(self, state: str, covers: Collection[str] | None) -> Domains:
        """Those of staffing and quality in which the same hours or measures score as they did.

        `covers` is what two releases in a row say of the home; None if it is not in the second.
        """
        before, after, month = self._before, self._after, self._after.month
        if after.edition.needs_all_homes:
            return frozenset()
        staffing, quality = self._staffing_alike, self._quality_alike
        if covers is None:
            staffing &= before.averages(NATION) == after.averages(NATION)
            quality &= before.averages(state) == after.averages(state)
        else:
            staffing &= _case_mix(before, shift(month, -1)) == _case_mix(after, month)
            quality &= _averages(before, state) == _averages(after, state)
            if month == quarter_start(month):  # figures lapse if no release renews them
                staffing &= "hours" in covers
                quality &= _MEASURES.issubset(covers)
        return frozenset(compress(("staffing", "quality"), (staffing, quality)))


def _case_mix(context: Context, released: Month) -> list[object]:
    """The nation's, by which the hours of this release are adjusted."""
    nation = context.averages(NATION), context.averages(NATION, quarter_start(released))
    return [entry and entry.event.case_mix for entry in nation]


def _averages(context: Context, state: str) -> object:
    return (entry := context.averages(state)) and entry.event.values


def drifts(context: Context, months: Sequence[Month]) -> dict[Month, Drift]:
    """To each month from the one before it, where an edition covers both."""
    at = {month: copy(context) for month in months if context.advance(month)}
    return {month: Drift(at[shift(month, -1)], at[month]) for month in at if shift(month, -1) in at}


class Onward:
    """The drifts of a fold's remaining months, for a home that has no news in any of them."""

    def __init__(self, drifts: Sequence[Drift]) -> None:
        self._drifts = drifts
        self.ends_alike = all(drift.ends_alike for drift in drifts)
        self.kept_figures = cache(self._kept_figures)

    @classmethod
    def of(cls, drifts: Mapping[Month, Drift], months: Sequence[Month]) -> "Onward | None":
        """None unless every month has rules."""
        return cls([drifts[m] for m in months]) if drifts.keys() >= set(months) else None

    def keeps_score(self, abuse_icon: bool, ageing: Collection[date]) -> bool:
        stirs = Drift.stirs_surveys if abuse_icon else Drift.stirs_score
        return not any(stirs(drift, ageing) for drift in self._drifts)

    def _kept_figures(self, state: str) -> Domains:
        return FIGURES.intersection(*(drift.kept_figures(state, None) for drift in self._drifts))


def ageing(record: Record, rules: InspectionRules) -> list[date]:
    """The latest standard surveys count by their rank, and so do not age."""
    visits = record.inspection.visits
    ranked = sorted(key for key in visits if key[1] == "standard")[-rules.cycles :]
    return [v.date for key, v in visits.items() if key not in ranked and counts_by_age(v, rules)]
