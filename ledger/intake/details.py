"""Keeping what releases say of homes besides their ratings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from ...events.base import Draft, Origin
from ...events.details import ListedDetails, ListedHomes
from ...events.errors import Refused
from ...events.months import Month, first_day
from ...events.progress import Progress
from ...events.readers.release.details import SELECTIONS, Stated, read_details
from ...events.readers.release.layouts import NAMES, UNRATED, Part
from ...events.readers.release.release import Release
from ...events.readers.sources import joint_digest
from ..store.details import Register
from ..store.log import Log


def rated(releases: Sequence[Release]) -> list[Release]:
    """Without the tables that no rating needs. Those alone are no release, and move no month on."""
    kept = (Release(m, [p for p in parts if p.layout not in UNRATED]) for m, parts in releases)
    return [release for release in kept if release.parts]


def append_details(
    log: Log, releases: Sequence[Release], progress: Progress, warnings: list[str]
) -> None:
    for release in releases:
        register, drafts = Register(log), list[Draft]()  # the tables have no field in common
        for table in SELECTIONS:
            parts = [part for part in release.parts if part.layout == table]
            if not parts or _is_repeat(log, release.month, parts):
                continue
            try:
                stated = read_details(parts, progress, warnings)
            except Refused as error:
                if not rated([release]):
                    raise
                warnings.append(f"{error.problems[0]}; {NAMES[table]} is not kept.")
                continue
            if not _is_known(register, release.month, stated):
                drafts += _drafts(register, release.month, parts, stated)
        log.append(drafts)


def _origin(parts: Sequence[Part]) -> Origin:
    file, digest, _ = parts[0].origin
    return Origin(file, joint_digest(p.origin.digest for p in parts) if parts[1:] else digest)


def _is_repeat(log: Log, month: Month, parts: Sequence[Part]) -> bool:
    """A shortcut only: the rows would be known."""
    where = "type = 'listed_homes' AND known_on = ? AND json_extract(body, '$.table') = ?"
    for row in list(log.rows(where, [str(first_day(month)), parts[0].layout]))[-1:]:
        last: Any = row.event
        return (row.digest, last.states) == (_origin(parts).digest, parts[0].states)
    return False


def _is_known(register: Register, month: Month, stated: Stated) -> bool:
    known = register.stated(month, since=month)
    return all(
        known[ccn].get(field) == (value, month)
        for ccn, values in stated.items()
        for field, value in values.items()
    )


def _drafts(
    register: Register, month: Month, parts: Sequence[Part], stated: Stated
) -> Iterator[Draft]:
    common: dict[str, Any] = {"date": first_day(month), "origin": "release"}
    origin, listed = _origin(parts), defaultdict(list)
    for ccn, values in sorted(stated.items()):
        listed[tuple(values)].append(ccn)
        stored = register.stored(ccn)
        if changed := {field: v for field, v in values.items() if stored.get(field) != v}:
            yield Draft(ListedDetails(**common, ccn=ccn, values=changed), origin)
    common |= {"table": parts[0].layout, "states": parts[0].states}
    for fields, ccns in listed.items():
        yield Draft(ListedHomes(**common, fields=fields, homes=" ".join(ccns)), origin)
