"""A retraction or correction follows the fact, when a release's event for it is superseded."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import islice
from typing import Any

from attrs import evolve, frozen

from ...events.base import AnyEntry, Entry, Event

EPISODE = 366  # days within which, say, two closures of a home are taken to be the same one


@frozen(kw_only=True)
class Carried(Event):
    """Never logged. Under an amendment's number: it also takes this event, or these tags of it."""

    type = "carried"
    domain = "log"

    event: int
    tags: frozenset[str] | None = None


@frozen(kw_only=True)
class Moved(Event):
    """Never logged. Under a correction's number: CMS's standard survey of this date is its own."""

    type = "moved"
    domain = "log"

    survey_date: date


def target_of(event: Any) -> int | None:
    """The number of the event that this one retracts or corrects."""
    target: int | None = event.event if event.type == "retraction" else event.corrects
    return target


def followed(
    entries: Sequence[AnyEntry], logged: Mapping[int, Any], superseded: Mapping[int, int]
) -> Iterator[AnyEntry]:
    """The `entries` in force, with each amendment aimed at what now states its fact."""
    for seq, event in entries:
        target = target_of(event)
        if target is None or target not in logged:
            yield Entry(seq, event)
            continue
        heirs = []
        if target in superseded:
            heirs = successors(target, entries, logged, superseded, seq)
        aim = next((heir for heir, tags in heirs if tags is None), target)
        field = "event" if event.type == "retraction" else "corrects"
        yield Entry(seq, evolve(event, **{field: aim}))
        for heir, tags in heirs:
            if heir != aim:
                yield Entry(seq, Carried(date=event.known_on, event=heir, tags=tags))
        first = logged[target]
        while first.corrects in logged:
            first = logged[first.corrects]
        is_cms = first.type == event.type == "survey" and first.origin == "release"
        if is_cms and first.kind == "standard" and first.date != event.date:
            yield Entry(seq, Moved(date=event.known_on, survey_date=first.date))


def successors(
    seq: int,
    entries: Sequence[AnyEntry],
    logged: Mapping[int, Any],
    superseded: Mapping[int, int],
    amended_at: int,
) -> list[tuple[int, frozenset[str] | None]]:
    """The events that state what a superseded one did; of a survey with more, the shared tags."""
    old, fact = logged[seq], _fact(logged[seq])

    def is_same(event: Any) -> bool:
        return event.type == old.type and event.origin == "release" and _fact(event) == fact

    heirs = [(n, event) for n, event in entries if n > seq and is_same(event)]
    if old.type != "survey":
        lasting = old.type == "facility" or hasattr(old, "survey_date")
        near = (n for n, e in heirs if lasting or abs(e.known_on - old.known_on).days <= EPISODE)
        return [(n, None) for n in islice(near, 1)]

    opened = not any(  # whether it brought the survey itself, and not only more citations
        n < amended_at <= superseded.get(n, amended_at) and e.known_on < old.known_on and is_same(e)
        for n, e in logged.items()
    )
    had, found = _tags(old), list[tuple[int, frozenset[str] | None]]()
    for n, event in heirs:
        tags = _tags(event)
        if tags & had or (opened and not tags):
            found.append((n, None if tags <= had else tags & had))
    return found


def _tags(survey: Any) -> frozenset[str]:
    return frozenset(citation.tag for citation in survey.citations)


def _fact(event: Any) -> object:
    """What two events of a type share if they state the same fact, in whatever month."""
    if event.type == "survey":
        return event.date, event.kind
    if hasattr(event, "tag"):
        return event.survey_date, event.kind, event.tag
    if event.type == "facility" and event.state:  # the home's first listing
        return event.state
    if event.type == "published" or event.domain == "shared":
        return event.date, getattr(event, "state", None)
    return evolve(event, date=date.min, known_on=date.min)
