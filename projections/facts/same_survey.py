"""One survey, given under two dates."""

from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import date
from typing import Any, TypeAlias

from attrs import evolve

from ...events.base import AnyEntry, Entry
from ...events.inspection import Kind

Key: TypeAlias = tuple[date, Kind]
Cited: TypeAlias = dict[str, str]  # the letter of each tag

SAME_WITHIN = 30  # days


def slips(entries: Iterable[AnyEntry]) -> dict[Key, date]:
    """For each typed survey that is another's twin, the date that stands.

    That is CMS's, or else the one given last.
    """
    listed: dict[Key, Cited] = {}
    typed: dict[Key, Cited] = {}
    last: dict[Key, int] = {}
    separate = set()
    for seq, event in entries:
        if event.type == "survey":
            key, own = (event.date, event.kind), event.origin == "user"
            cited = (typed if own else listed).setdefault(key, {})
            cited.update((citation.tag, citation.severity) for citation in event.citations)
            if own:
                last[key] = max(seq, last.get(key, 0))
            if event.separate:
                separate.add(key)
        elif event.type == "survey_withdrawn":
            listed.pop((event.survey_date, "standard"), None)

    found: dict[Key, date] = {}
    standing: dict[Key, Cited] = {}
    for key in sorted(typed.keys() - listed.keys() - separate, key=lambda key: -last[key]):
        # CMS may list another letter than the user expected; the user's own two must agree.
        twin = _twin(key, typed[key].keys(), {k: c.keys() for k, c in listed.items()})
        twin = twin or _twin(key, typed[key].items(), {k: c.items() for k, c in standing.items()})
        if twin:
            found[key] = twin
        else:
            standing[key] = typed[key]
    return found


def _twin(key: Key, cited: Set[object], others: Mapping[Key, Set[object]]) -> date | None:
    """Complaints do come close together, so theirs must repeat the citations too."""
    day, kind = key
    near = [
        (abs(other - day), other)
        for (other, its_kind), its in others.items()
        if its_kind == kind and abs((other - day).days) <= SAME_WITHIN
        if kind == "standard" or (cited and its and (cited <= its or its <= cited))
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
