"""The demonstration's events in the log."""

from collections.abc import Sequence
from datetime import date

from attrs import evolve

from ....events import vbp
from ....events.base import TYPES, AnyEntry, Draft
from ....events.months import Month, first_day
from ....projections.facts.history import current, standing
from ....projections.facts.record import Record
from ....projections.vbp.facts import State, latest, states_of
from ...store.entries import OTHER_PROJECTIONS
from ...store.log import Log


def logged(log: Log) -> list[AnyEntry]:
    return log.of_types("retraction", *(t for t in TYPES if t.startswith(OTHER_PROJECTIONS)))


def known_by(entries: Sequence[AnyEntry], month: Month | None) -> list[AnyEntry]:
    """What stood on the first of a month, or stands now, in the order that it became known."""
    day = first_day(month) if month else date.max
    seen = (entry for entry in current(entries) if entry.event.known_on <= day)
    return standing(sorted(seen, key=lambda entry: entry.event.known_on))


def add_surveys(log: Log, state: State, month: Month | None) -> None:
    """Health surveys, and names, are the events that Five-Star reads too."""
    entries = log.by_home([home.ccn for home in state.homes])
    for home in state.homes:
        record = Record(home.ccn)
        record.apply(known_by(entries[home.ccn], month))
        home.inspection, home.name = record.inspection, home.name or record.name


def enrolled(log: Log, month: Month | None = None) -> dict[str, State]:
    entries = logged(log)
    known = known_by(entries, month)
    if month:  # a re-enrolment may be dated before the retraction that made way for it
        stands = {seq for seq, _ in known_by(entries, None)}
        homes = {seq: event.ccn for seq, event in known if isinstance(event, vbp.Enrolment)}
        settled = {ccn for seq, ccn in homes.items() if seq in stands}
        known = [e for e in known if e.seq in stands or homes.get(e.seq) not in settled]
    return states_of(known)


def replacing(
    log: Log, drafts: Sequence[Draft], notes: list[str], known_on: date | None = None
) -> list[Draft]:
    """The totals that differ from the ledger's. One that takes another's place is a correction,
    known from today unless told otherwise, so that earlier months keep their results."""
    held = latest(known_by(logged(log), None))
    fresh, replaced = [], 0
    for totals, origin in drafts:
        assert isinstance(totals, vbp.Totals)
        if totals.slot in held:
            seq, before = held[totals.slot]
            if evolve(before, known_on=totals.date, corrects=None) == totals:
                continue
            day = max(known_on or date.today(), before.known_on)
            fresh.append(Draft(evolve(totals, known_on=day, corrects=seq), origin))
            replaced += 1
        else:
            fresh.append(Draft(evolve(totals, known_on=known_on or totals.date), origin))
    if replaced:
        notes.append(
            f"These figures replace {replaced:,} that the ledger had for the same home and "
            "quarter. To add to a quarter, give all its files together."
        )
    return fresh
