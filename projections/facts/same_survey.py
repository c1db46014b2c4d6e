"""One survey, given under two dates."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, TypeAlias

from attrs import evolve

from ...events.base import AnyEntry, Entry
from ...events.inspection import Kind

Key: TypeAlias = tuple[date, Kind]

SAME_WITHIN = 30  # days


def slips(entries: Iterable[AnyEntry]) -> dict[Key, date]:
    """For each typed survey that is another's twin, the date that stands.

    That is CMS's, or else the one given last.
    """
    listed: dict[Key, set[str]] = {}
    typed: dict[Key, set[str]] = {}
    last: dict[Key, int] = {}
    separate = set()
    for seq, event in entries:
        if event.type == "survey":
            key = (event.date, event.kind)
            own = event.origin == "user"
            (typed if own else listed).setdefault(key, set()).update(c.tag for c in event.citations)
            if own:
                last[key] = max(seq, last.get(key, 0))
                separate.update([key] * event.separate)
        elif event.type == "survey_withdrawn":
            listed.pop((event.survey_date, "standard"), None)

    found: dict[Key, date] = {}
    standing: dict[Key, set[str]] = {}
    for key in sorted(typed.keys() - listed.keys() - separate, key=lambda key: -last[key]):
        if twin := _twin(key, typed[key], listed) or _twin(key, typed[key], standing):
            found[key] = twin
        else:
            standing[key] = typed[key]
    return found


def _twin(key: Key, tags: set[str], others: Mapping[Key, set[str]]) -> date | None:
    """Complaints do come close together, so theirs must repeat the tags too."""
    day, kind = key
    near = [
        (abs(other - day), other)
        for (other, its_kind), its_tags in others.items()
        if its_kind == kind and abs((other - day).days) <= SAME_WITHIN
        if kind == "standard" or (tags & its_tags and (tags <= its_tags or its_tags <= tags))
    ]
    return min(near)[1] if near else None


def redated(entries: Sequence[AnyEntry], moves: Mapping[Key, date]) -> list[AnyEntry]:
    """With the twins, and the user's events that name them, under the dates that stand."""
    cited = {
        (event.date, citation.tag): (event.date, event.kind)
        for _, event in entries
        if event.type == "survey" and (event.date, event.kind) in moves
        for citation in event.citations
    }

    def moved(event: Any) -> Any:
        if event.origin != "user":
            return event
        if event.type == "survey":
            return evolve(event, date=moves.get((event.date, event.kind), event.date))
        day = event.survey_date
        key: Key | None = (
            (day, "standard") if event.type == "revisit" else cited.get((day, event.tag))
        )
        if key and key in moves and getattr(event, "kind", None) in (None, key[1]):
            return evolve(event, survey_date=moves[key])
        return event

    return [Entry(seq, moved(event)) for seq, event in entries]
