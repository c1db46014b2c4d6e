"""The differences in a home's surveys and citations."""

from collections.abc import Iterable, Iterator
from datetime import date
from operator import attrgetter

from attrs import evolve

from ....events.base import Event
from ....events.inspection import (
    Citation,
    CitationChanged,
    Dispute,
    IdrOutcome,
    Kind,
    Revisit,
    Survey,
    SurveyWithdrawn,
)
from ....events.months import Month
from ....events.readers.release.snapshot import Citations
from ....events.release import AgedOut
from ....projections.facts.inspection import Key
from ....projections.inspection.cycles import year_of
from .known import Facts, Finding, Known

LISTED_SURVEYS = 3  # standard surveys in CMS's citations file
LISTED_YEARS = 3  # of complaints

_tag = attrgetter("tag")


class Scope:
    """The citations that a month's file must still list. Any other may have just aged out."""

    def __init__(self, standard_dates: Iterable[date], month: Month, scored: int) -> None:
        latest = sorted(standard_dates, reverse=True)
        self._scored, self._listed = latest[:scored], latest[:LISTED_SURVEYS]
        self._month = month

    def is_recent(self, day: date) -> bool:
        return year_of(day, self._month) <= LISTED_YEARS

    def holds(self, day: date, kind: Kind, citation: Citation) -> bool:
        recent = self.is_recent(day)
        if kind != "standard":
            return recent
        return day in self._scored or (citation.also_complaint and recent and day in self._listed)


def survey_differences(
    known: Known, facts: Facts, month: Month, scored: int, all_cited: bool, common: Facts
) -> Iterator[Finding]:
    """`common` has the fields that all the month's events share."""
    inspection = known.record.inspection
    visits = inspection.visits
    rows: Citations = facts.get("citation_rows", {})
    cycles = [cycle for cycle in facts.get("cycles", ()) if cycle.survey_date]
    dates = {cycle.survey_date for cycle in cycles}.union(facts.get("standard_dates", ()))
    dates.update(day for day, kind in rows if kind == "standard")

    listed: Citations = {(day, "standard"): {} for day in dates} | rows
    for key in sorted(listed):
        had = known.listed(key)
        if key not in visits or not listed[key].keys() <= had.keys():
            fresh = tuple(sorted([c for tag, c in listed[key].items() if tag not in had], key=_tag))
            yield (
                Survey(
                    ccn=common["ccn"],
                    date=key[0],
                    known_on=common["date"],
                    origin="release",
                    kind=key[1],
                    citations=fresh,
                ),
                key,
            )

    earlier = known.standard_dates()
    oldest = min((cycle.survey_date for cycle in cycles), default=date.max)
    # With citations still on the books, only the citations file can say that a survey is gone.
    gone = {
        d
        for d in earlier - dates
        if d > oldest and (all_cited or not visits[d, "standard"].citations)
    }
    for day in sorted(gone):
        yield SurveyWithdrawn(**common, survey_date=day), "provider"

    scope = None
    for key, visit in visits.items() if all_cited else ():
        if visit.citations != rows.get(key, {}) and not (key[1] == "standard" and key[0] in gone):
            scope = scope or Scope((earlier | dates) - gone, month, scored)
            about = {**common, "survey_date": key[0], "kind": key[1]}
            for event in _rulings(known, key, rows, scope, "disputes" in facts, about):
                yield event, key if key in rows else "citations"

    for cycle in cycles:
        # A first revisit earns no points, and nearly every survey has one.
        before = inspection.revisits.get(cycle.survey_date, 1)
        if cycle.revisits is not None and max(cycle.revisits, 1) != max(before, 1):
            yield (
                Revisit(**common, survey_date=cycle.survey_date, number=cycle.revisits),
                "provider",
            )


def _rulings(
    known: Known, key: Key, rows: Citations, scope: Scope, has_disputes: bool, about: Facts
) -> Iterator[Event]:
    had, listed, complaints = (
        known.listed(key),
        rows.get(key, {}),
        rows.get((key[0], "complaint"), {}),
    )
    aged = []
    for tag, was in sorted(known.record.inspection.visits[key].citations.items()):
        if now := listed.get(tag):
            if now != was and tag in had:
                yield from _changes(
                    was, _comparable(was, now, has_disputes, scope.is_recent(key[0])), about
                )
        elif not scope.holds(*key, was) or (was.also_complaint and tag in complaints):
            aged += [tag] if tag in had else []
        elif was.dispute:
            yield IdrOutcome(**about, tag=tag, outcome="deleted", process=was.dispute)
        else:
            yield CitationChanged(**about, tag=tag)
    if aged:
        yield AgedOut(**about, tags=tuple(aged))


def _changes(was: Citation, now: Citation, about: Facts) -> Iterator[Event]:
    if was.dispute and not now.dispute:
        same = now.severity == was.severity
        yield IdrOutcome(
            **about,
            tag=was.tag,
            outcome="upheld" if same else "changed",
            severity=now.severity,
            process=was.dispute,
        )
        was = evolve(was, severity=now.severity)
    elif now.dispute and now.dispute != was.dispute:
        yield Dispute(**about, tag=was.tag, process=now.dispute)
    if evolve(was, dispute=now.dispute) != now:
        yield CitationChanged(**about, tag=was.tag, citation=now)


def _comparable(was: Citation, now: Citation, has_disputes: bool, recent: bool) -> Citation:
    """A listed citation, less the differences that say nothing."""
    if not has_disputes and now.severity == was.severity:
        now = evolve(now, dispute=was.dispute)
    # CMS drops the mark of a complaint when that ages out.
    return now if recent else evolve(now, also_complaint=was.also_complaint)
