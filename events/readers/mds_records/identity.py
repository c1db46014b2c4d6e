"""Which records are one resident's, whichever identifiers each happens to have."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import TypeAlias

from .record import IDENTIFYING, Record

Identifiers: TypeAlias = tuple[str, ...]  # surest first; "" where a record lacks one
Resident: TypeAlias = set[Identifiers]


def identify(records: Iterable[Record]) -> list[str]:
    """For each record, its resident's surest identifier; "" if the record names nobody.

    Records that share an identifier are one resident's, unless a surer one tells them apart.
    """
    written: dict[tuple[str | None, ...], Identifiers] = {}
    given = []
    for record in records:
        if (key := tuple(map(record.items.get, IDENTIFYING))) not in written:
            written[key] = record.identifiers
        given.append(written[key])
    residents = _residents(set(given))
    labels = {identifiers: _label(resident) for identifiers, resident in residents.items()}
    return [labels[identifiers] for identifiers in given]


def _residents(given: set[Identifiers]) -> dict[Identifiers, Resident]:
    residents = {identifiers: {identifiers} for identifiers in given}
    for rank, values in enumerate(zip(*given, strict=True)):
        sharing: dict[str, list[Identifiers]] = defaultdict(list)
        for identifiers, value in zip(given, values, strict=True):
            if value:
                sharing[value].append(identifiers)
        for value in sorted(sharing):
            found = list({id(residents[each]): residents[each] for each in sharing[value]}.values())
            if any(_differ(one, other, rank) for one, other in combinations(found, 2)):
                # Of namesakes, a record with nothing surer could be either's: it joins neither.
                found = [resident for resident in found if not _has_surer(resident, rank)]
            joined = set().union(*found)
            residents.update(dict.fromkeys(joined, joined))
    return residents


def _values(resident: Resident, rank: int) -> set[str]:
    return {identifiers[rank] for identifiers in resident} - {""}


def _has_surer(resident: Resident, rank: int) -> bool:
    return any(_values(resident, surer) for surer in range(rank))


def _differ(one: Resident, other: Resident, rank: int) -> bool:
    pairs = ((_values(one, surer), _values(other, surer)) for surer in range(rank))
    return any(first and second and first.isdisjoint(second) for first, second in pairs)


def _label(resident: Resident) -> str:
    for values in zip(*resident, strict=True):
        if any(values):
            return str(min(filter(None, values)))
    return ""
