"""After an ingest: what the user should know of their events, and how we stand to CMS."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ...events.base import Draft
from ...events.months import Month, refresh_of
from ...projections.causes import listing, plural
from ...projections.explanation.reconcile import Tally
from ...projections.facts.context import rulebook_of
from ...projections.facts.history import History
from ...projections.facts.record import Record
from ...projections.inspection.doubts import slip_text, waiting_text
from ...projections.inspection.inputs import NO_CITATIONS
from ...projections.inspection.lines import survey_name
from ...projections.inspection.tags import doubt
from ...projections.staffing.retyped import rounding_doubts
from ..store.log import Log
from ..store.tables import Tables

YEARS_APART = 2  # from a home's earliest other survey, to be taken for a mistyped year


class BesideCms(NamedTuple):
    """A release's month, as the ledger now rates it."""

    refresh: Month
    rated: int  # homes for which CMS published a star
    differing: list[str]  # the CCNs of those where a star of ours is another
    marks: dict[str, int]  # how many homes have each mark
    tallies: list[Tally]  # of the computed stars that rest on tables which CMS may change
    taken: int = 0  # homes with a star that is CMS's own, taken as ours


def beside_cms(tables: Tables, months: Iterable[Month]) -> list[BesideCms]:
    def tallies(month: Month) -> list[Tally]:
        stars = ("staffing", "quality", "long_stay", "short_stay")
        return [Tally(star, "computed", *tables.agreement(month, star), 0) for star in stars]

    return [
        BesideCms(month, *tables.beside_cms(month), tallies(month), tables.taken(month))
        for month in months
    ]


def warnings(
    log: Log, tables: Tables, typed: Sequence[Draft], released: Sequence[Month], own_files: bool
) -> list[str]:
    """`typed` are the user's new events, and `released` the months of the new releases."""
    found = [*_tags(typed), *_rounded(log, typed)]
    current = tables.meta("current") or ""
    mine: dict[str, list[Any]] = {}
    for event, _ in typed:
        if event.domain == "inspection":
            mine.setdefault(getattr(event, "ccn", ""), []).append(event)
    ccns = mine.keys() | (tables.marked(current, "own_events") if released else set())
    for ccn, entries in log.by_home(ccns).items():
        record = Record(ccn)
        news, everything = History(entries).until(current)
        record.apply(news if everything is None else everything)
        record.reach(current)
        notes = _surveys(record, mine.get(ccn, []), released, current)
        found += [f"Home {ccn}: {note}." for note in notes]
        if ccn in mine and _is_uncounted(record):
            found.append(f"The inspection events of {ccn} are not counted: {NO_CITATIONS}.")
    if released or own_files:
        found += _revived(log, tables, current)
    return found


def _tags(typed: Sequence[Draft]) -> Iterator[str]:
    for draft in typed:
        event: Any = draft.event
        for citation in event.citations if event.type == "survey" else ():
            if why := doubt(citation.tag, event.date):
                yield _at(draft, why)


def _rounded(log: Log, typed: Sequence[Draft]) -> Iterator[str]:
    if not (turnovers := [draft for draft in typed if draft.event.type == "turnover"]):
        return
    book = rulebook_of(log.shared())
    for draft in turnovers:
        event: Any = draft.event
        if edition := book.find(refresh_of(event.known_on)):
            yield from (_at(draft, why) for why in rounding_doubts(event, edition.staffing))


def _at(draft: Draft, why: str) -> str:
    file, _, line = draft.origin
    return f"{file}{f' line {line}' if line else ''}: {why}."


def _surveys(
    record: Record, mine: Sequence[Any], released: Sequence[Month], month: Month
) -> Iterator[str]:
    facts = record.inspection
    given = {(event.date, event.kind) for event in mine if event.type == "survey"}
    listed = {
        (event.date, event.kind)
        for _, event in facts.entries
        if event.type == "survey" and refresh_of(event.known_on) in released
        if event.origin == "release"
    }
    for key, day in facts.slips.items():
        if key in given or (day, key[1]) in given | listed:
            yield slip_text(key, facts.slips)
    for key in sorted(facts.waiting & given if not released else facts.waiting):
        yield waiting_text(key, month)
    for key in sorted(given & facts.visits.keys()):
        earliest = min((day for day, _ in facts.visits.keys() - {key}), default=key[0])
        if (earliest - key[0]).days > YEARS_APART * 365:
            yield (
                f"the {survey_name(*key)} is years before the home's others, which start on "
                f"{earliest}; check its year"
            )


def _is_uncounted(record: Record) -> bool:
    """The user's surveys and outcomes need the home's citations to land on."""
    starred = record.last_release.get("inspection")
    rated = record.last_covered("scores") or (starred and starred.event.inspection)
    return bool(rated and not record.last_covered("citations"))


def _revived(log: Log, tables: Tables, month: Month) -> Iterator[str]:
    """Homes known from staffing files alone, in states that the last release covers."""
    if not ((last := log.last_release()) and (ccns := tables.marked(month, "unlisted"))):
        return
    covered = {rating.state for rating in tables.ratings(last) if rating.in_release}
    if lacking := [r.ccn for r in tables.ratings(month, ccns) if r.state in covered]:
        yield (
            f"CMS's release of {last} lacks {plural(len(lacking), 'home')} known only from "
            f"staffing files, which may have closed: {listing(lacking, most=10)}. "
            "A `closure` event would take one out of the ratings."
        )
