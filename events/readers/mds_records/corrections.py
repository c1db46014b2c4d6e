"""The records that stand, once modifications and inactivations are applied."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from .identity import identify
from .record import DISCHARGES, EARLIER, ENTRY, INACTIVATE, NAME, NEW, NONE, Record


class _Occasion(NamedTuple):
    """What CMS keeps one record of, in a home."""

    resident: str
    obra: str
    pps: str
    tracking: str
    day: date


class _Sent(NamedTuple):
    place: int  # in the order given
    record: Record
    occasion: _Occasion
    corrects: _Occasion | None


def standing(records: Iterable[Record]) -> list[Record]:
    """Without test records, repeats, and what was modified or inactivated; in the order given.

    A modification of a record that is not there stands by itself, as in an extract of final
    records.
    """
    given = [record for record in records if not record.is_test]
    earlier = {at: _corrected(record) for at, record in enumerate(given) if record.action != NEW}
    names = identify([*given, *earlier.values()])
    earlier_names = dict(zip(earlier, names[len(given) :], strict=True))
    residents: dict[str | int, list[_Sent]] = defaultdict(list)
    for at, record in enumerate(given):
        corrects = _occasion(earlier[at], earlier_names[at]) if at in earlier else None
        inactivates = corrects if corrects and record.action == INACTIVATE else None
        sent = _Sent(at, record, inactivates or _occasion(record, names[at]), corrects)
        residents[sent.occasion.resident or at].append(sent)
    kept = _apply([sent for own in residents.values() for sent in _without_copies(own)])
    return [given[place] for place in sorted(sent.place for sent in kept)]


def _without_copies(records: Sequence[_Sent]) -> list[_Sent]:
    """Batches overlap. But a copy that follows the inactivation of its original was sent again."""
    distinct: list[_Sent] = []
    seen: dict[tuple[_Occasion, int], list[_Sent]] = defaultdict(list)
    inactivated = {s.occasion: s.place for s in records if _ends(s)}
    for sent in records:
        alike = seen[sent.occasion, sent.record.fingerprint]
        copies = [other.place for other in alike if other.record.items == sent.record.items]
        if not copies or (
            not sent.corrects and copies[-1] < inactivated.get(sent.occasion, -1) < sent.place
        ):
            alike.append(sent)
            distinct.append(sent)
    return distinct


def _apply(records: Sequence[_Sent]) -> list[_Sent]:
    """Files come in no order, so corrections go last, by their number (X0800)."""
    held: dict[_Occasion, list[_Sent]] = defaultdict(list)
    for sent in records:
        if not sent.corrects:
            held[sent.occasion].append(sent)
    inactivated = {sent.occasion.resident for sent in records if _ends(sent)}

    def turn(sent: _Sent) -> tuple[float, bool]:
        if not _ends(sent):
            return _number(sent), True
        # Numbers start again with a record that is sent again.
        sent_again = _number(sent) and len(held[sent.occasion]) > 1
        return _number(sent) if sent_again else float("inf"), False

    for correction in sorted((sent for sent in records if sent.corrects), key=turn):
        versions = held[correction.corrects or correction.occasion]
        named = [old for old in versions if _may_name(correction.record, old.record)]
        if len(named) > 1 and not _ends(correction):
            second = _may_be_second(correction.record)
            named = [old for old in named if _may_be_second(old.record) == second] or named
        if named and correction.occasion.resident in inactivated:
            # Only one is meant; another was sent after the inactivation.
            before = [old for old in named if _number(old) < _number(correction)]
            named = [max(before or named, key=_number)]
        versions[:] = [old for old in versions if old not in named]
        if not _ends(correction):
            held[correction.occasion].append(correction)
    return [sent for versions in held.values() for sent in _last_in_each_home(versions)]


def _last_in_each_home(versions: list[_Sent]) -> list[_Sent]:
    if len(versions) < 2 or not versions[0].occasion.resident:
        return versions
    return [
        sent
        for at, sent in enumerate(versions, 1)
        if not any(_repeats(sent.record, later.record) for later in versions[at:])
    ]


def _repeats(one: Record, other: Record) -> bool:
    return _same_home(one, other) and _may_be_second(one) == _may_be_second(other)


def _may_be_second(record: Record) -> bool:
    """A day can have two discharges, the second of that day's stay; or an entry and a return."""
    if record.tracking in DISCHARGES:
        return record.day("A1600") == record.target_date
    return record.tracking == ENTRY and record.code("A1700") == "02"


def _ends(sent: _Sent) -> bool:
    return sent.corrects is not None and sent.record.action == INACTIVATE


def _number(sent: _Sent) -> int:
    return (sent.record.number("X0800") or 0) if sent.corrects else 0


def _may_name(correction: Record, record: Record) -> bool:
    named, part_a = correction.code("X0600H"), record.code("A0310H")
    return _same_home(correction, record) and not (named and part_a and named != part_a)


def _same_home(one: Record, other: Record) -> bool:
    """An inactivation has no CCN, only the state's ID for the home."""
    if one.get("A0100B") and other.get("A0100B"):
        return one.ccn == other.ccn
    ids = {record.get("FAC_ID").upper() for record in (one, other)}
    return len(ids - {""}) < 2


def _corrected(correction: Record) -> Record:
    """The earlier record as a correction describes it; its own items fill what it leaves out."""
    named = {item: value for item, x in EARLIER.items() if (value := correction.get(x))}
    if named.keys() >= set(NAME):  # the Medicare number may have been wrong
        named["A0600B"] = ""
    return correction._replace(items={**correction.items, **named})


def _occasion(record: Record, resident: str) -> _Occasion:
    obra, pps = record.code("A0310A") or NONE, record.code("A0310B") or NONE
    return _Occasion(resident, obra, pps, record.tracking, record.target_date)
