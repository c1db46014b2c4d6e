"""Checking the user's events against the ledger, and against each other."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from attrs import evolve

from ...events.base import AnyEntry, Draft, Entry
from ...events.codec import decode, encode
from ...events.errors import Problem, refuse_any
from ...events.states import NATION, state_of
from ...projections.facts.history import current, in_force, lapsed, standing, target_of
from ...projections.rules.book import check_edition
from ..store.entries import OTHER_PROJECTIONS
from ..store.log import Log, Row
from ..store.texts import DAMAGE, FIGURES
from .references import orphaned, unsound
from .repeats import unrepeated
from .submissions.checks import implausible

PERMANENT = (
    *("aged_out", "listed_details", "listed_homes", "redated", "refresh", "release_file"),
    *("superseded", "undo"),
)


def checked(
    log: Log, drafts: Sequence[Draft], today: date | None, problems: Sequence[Problem] = ()
) -> list[Draft]:
    """The drafts that are news. Refuses all if any is unsound; with no `today`, as in a what-if,
    the future is allowed."""
    faults = list(problems)
    head, _ = log.head()
    if targets := _targets(log, drafts):
        drafts = [_with_home(draft, targets) for draft in drafts]
    homes = {ccn: list(entries) for ccn, entries in log.by_home(_ccns(drafts)).items()}
    types = {*(draft.event.type for draft in drafts), *(row.type for row in targets.values())}
    apart = [kind for kind in types if kind.startswith(OTHER_PROJECTIONS)]
    groups = [*homes.values(), log.shared(), log.of_types(*apart, "retraction") if apart else []]
    gone = {
        seq: why
        for entries in groups
        if targets or any(target_of(event) for _, event in entries)
        for seq, why in lapsed(entries).items()
    }
    gone |= {seq: f"undone by event {by}" for seq in targets if (by := log.undone_by(seq))}
    fresh, repeated = unrepeated(
        drafts, list({e.seq: e for each in groups for e in each}.values()), gone
    )
    log.repeated |= repeated
    targets = _targets(log, fresh)
    for seq, (event, _) in enumerate(fresh, head + 1):
        if ccn := _ccn(event):
            homes[ccn].append(Entry(seq, event))
    inspected = _ccns([draft for draft in fresh if draft.event.domain == "inspection"])
    facts = {ccn: standing(current(homes[ccn])) for ccn in inspected}

    for event, (file, _, line) in fresh:
        if event.type == "edition":
            check_edition(event, file)  # type: ignore[arg-type]
            continue
        ccn = _ccn(event)
        causes = [*_dates(event, today), *_amendment(event, targets, gone), *implausible(event)]
        if ccn and event.type != "retraction" and not event.type.startswith(OTHER_PROJECTIONS):
            causes += _home(event, ccn, homes[ccn], log) or unsound(event, facts.get(ccn, ()))
            if event.corrects in targets:
                causes += orphaned(targets[event.corrects].event, event, facts.get(ccn, ()))
        if causes:
            faults += [Problem(cause, file, line) for cause in causes]
    if any(kind.startswith(OTHER_PROJECTIONS) for kind in {draft.event.type for draft in fresh}):
        from .vbp.checks import problems as vbp_problems

        kinds = ("retraction", OTHER_PROJECTIONS)
        faults += vbp_problems(
            log, [draft for draft in fresh if draft.event.type.startswith(kinds)]
        )
    refuse_any(faults)
    return fresh


def unreadable(drafts: Sequence[Draft]) -> Iterator[Problem]:
    """Nothing is written that cannot be read back."""
    for event, (file, _, line) in drafts:
        try:
            sound = decode(encode(event)) == event
        except DAMAGE:
            sound = False
        if not sound:
            yield Problem(f"this {event.type} has a value that cannot be stored", file, line)


def _targets(log: Log, drafts: Sequence[Draft]) -> dict[int, Row]:
    head, _ = log.head()
    return log.numbered({n for draft in drafts if (n := target_of(draft.event)) and n <= head})


def _ccn(event: Any) -> str | None:
    return getattr(event, "ccn", None)


def _ccns(drafts: Sequence[Draft]) -> set[str]:
    return {ccn for draft in drafts if (ccn := _ccn(draft.event))}


def _with_home(draft: Draft, targets: dict[int, Any]) -> Draft:
    """A retraction is filed with the home of the event that it retracts."""
    event: Any = draft.event
    if event.type == "retraction" and not event.ccn and event.event in targets:
        return draft._replace(event=evolve(event, ccn=targets[event.event].ccn))
    return draft


def _dates(event: Any, today: date | None) -> Iterator[str]:
    if today and event.date > today:
        yield f"{event.date} is in the future; try it with `fivestar what-if`"
    if today and (getattr(event, "received", None) or today) > today:
        yield f"received {event.received} is in the future"
    if event.known_on < event.date:
        yield f"known_on {event.known_on} is before the event's date, {event.date}"
    if event.date < getattr(event, "survey_date", date.min):
        yield f"{event.date} is before the survey of {event.survey_date}"


def _amendment(event: Any, targets: dict[int, Any], gone: dict[int, str]) -> Iterator[str]:
    if (seq := target_of(event)) is None:
        return
    if seq not in targets:
        yield f"there is no event {seq} in the ledger; `fivestar log` gives their numbers"
    elif targets[seq].type in PERMANENT:
        yield f"event {seq} is the ledger's own bookkeeping; `fivestar undo {seq}` takes it back"
    elif seq in gone:
        yield f"event {seq} no longer counts: it was {gone[seq]}"
    elif event.corrects and targets[seq].type in FIGURES and targets[seq].event.origin != "user":
        yield f"event {seq} holds a release's figures: enter yours without `corrects`, and they win"
    elif targets[seq].ccn != _ccn(event):
        owner = f"home {targets[seq].ccn}" if targets[seq].ccn else "no one home"
        yield f"event {seq} belongs to {owner}; to move it, retract it and enter it anew"


def _home(event: Any, ccn: str, entries: list[AnyEntry], log: Log) -> list[str]:
    facilities = [e.event for e in in_force(entries) if e.event.type == "facility"]
    if not facilities:
        from difflib import get_close_matches

        near = get_close_matches(
            ccn, [known for known in log.homes() if known[:2] == ccn[:2]], 1, 0.8
        )
        hint = f"did you mean {near[0]}? If not, " if near else ""
        return [f"unknown CCN {ccn}; {hint}add a facility event, or ingest a release that lists it"]
    if event.type != "facility":
        return []
    stateless = not state_of(ccn) and not any(facility.state for facility in facilities)
    return [f"home {ccn} needs a state"] if stateless or event.state == NATION else []
