"""Telling news from repeats. What was given last counts; given twice in a row, it is no news."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from attrs import evolve

from ...events.base import AnyEntry, Draft
from ...events.readers.toml import parse
from ...projections.facts.history import target_of
from ..store.entries import OTHER_PROJECTIONS

# What each of a quarter's events sets. Those that set the same displace one another.
_OF_QUARTER = {
    "pbj_quarter": {"hours", "census"},
    "pbj_payroll": {"hours"},
    "no_submission": {"hours"},
    "census": {"census"},
}
_ADDITIVE = ("retraction", "closure", "revisit", "audit", "pbj_links", "refresh")
_SUBJECT = ("kind", "survey_date", "tag", "quarter", "upload")


def unrepeated(
    drafts: Sequence[Draft], logged: Sequence[AnyEntry], gone: Collection[int]
) -> tuple[list[Draft], set[int]]:
    """The drafts that are news, and the events that the others repeat.

    `logged` are the events that could be repeated; those `gone` count no more.
    """
    given, held = defaultdict[object, list[int]](list), defaultdict[object, list[AnyEntry]](list)
    for index, draft in enumerate(drafts):
        given[_slot(draft.event)].append(index)
    types = {draft.event.type for draft in drafts}.union(_OF_QUARTER)
    for entry in logged:
        if entry.event.type in types and entry.event.origin == "user":
            held[_slot(entry.event)].append(entry)
    # A file that is added to holds an event and, further down, its own amendment of it.
    answered = {seq for draft in drafts if (seq := target_of(draft.event)) in gone}
    corrections = {e.corrects: seq for seq, e in logged if e.corrects}

    fresh, repeated = {}, set()
    for slot, indexes in given.items():
        earlier = sorted(held.get(slot, ()), key=lambda entry: entry.seq)
        series: list[int] = []
        for index in indexes:
            event = drafts[index].event
            if not any(seq in answered and old == event for seq, old in earlier):
                series = [*(i for i in series if drafts[i].event != event), index]
        kept = [event for seq, event in earlier if seq not in gone]
        for index in _news({i: drafts[i].event for i in series}, kept):
            event, origin = drafts[index]
            if seq := _corrector(event, earlier, corrections, gone):
                event = evolve(event, corrects=seq)
            fresh[index] = Draft(event, origin)
        for index in (index for index in series if index not in fresh):
            same = (seq for seq, old in earlier if _is_same(drafts[index].event, old))
            repeated.add(max(seq for seq in same if seq not in gone))
    return [fresh[index] for index in sorted(fresh)], repeated


def _news(series: Mapping[int, Any], held: Sequence[Any]) -> list[int]:
    """All but the start of a series, as far as the log already ends with it."""
    given = list(series.values())
    if not held or not given:
        return list(series)
    if given[0].type in _ADDITIVE or given[0].type.startswith(OTHER_PROJECTIONS):
        return [i for i, event in series.items() if not any(_is_same(event, e) for e in held)]
    touched = set().union(*map(_sets, given))
    rivals = [event for event in held if _sets(event) & touched]
    for count in range(min(len(given), len(rivals)), 0, -1):
        if all(map(_is_same, given, rivals[-count:])):
            return list(series)[count:]
    return list(series)


def _corrector(
    event: Any, earlier: Sequence[AnyEntry], corrections: dict[int, int], gone: Collection[int]
) -> int | None:
    """An event that is given again after it was corrected takes that correction's place."""
    seq = next((seq for seq, old in reversed(earlier) if _is_same(event, old)), None)
    if seq not in gone:
        return None
    while seq in gone and seq in corrections:
        seq = corrections[seq]
    return None if seq in gone else seq


def _is_same(given: Any, held: Any) -> bool:
    if held.corrects and held.type == given.type:
        return bool(evolve(held, corrects=given.corrects) == given)
    return bool(held == given)


def _slot(event: Any) -> object:
    """Among events of one slot the order of the log decides. Across slots their dates do."""
    if event.type == "edition":
        return event.type
    ccn = getattr(event, "ccn", None)
    if event.type in _OF_QUARTER:
        return ccn, event.quarter
    home = ccn or getattr(event, "state", None)
    kind = "ruling" if event.type in ("dispute", "idr_outcome") else event.type
    about = ("event",) if event.type == "retraction" else _SUBJECT
    return kind, home, event.date, *(getattr(event, name, None) for name in about)


def _sets(event: Any) -> set[Any]:
    """What an event gives a value to, within its slot."""
    if event.type == "survey" and event.citations:
        return {citation.tag for citation in event.citations}
    if event.type == "qm_refresh":
        return {*event.values, *event.quarters}
    if event.type == "edition":
        sections = parse(event.toml).items()
        rules = [(s, rules) for s, rules in sections if s != "edition" and isinstance(rules, dict)]
        return {(section, name) for section, names in rules for name in names} or {None}
    return set(_OF_QUARTER.get(event.type, [None]))
