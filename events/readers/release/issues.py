"""Two issues of one month in one ingest: the later wins, as it would in an ingest of its own."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby

from .. import cells
from ..columns import Columns
from ..sources import Source
from .layouts import NAMES, Part


def latest_first(parts: Sequence[Part]) -> list[list[Part]]:
    """One table's files, by issue: in the order of the dates in their paths, else as given."""
    dated = all(_dates(part.table.source) for part in parts)
    places: dict[str, int] = {}

    def issue(part: Part) -> tuple[list[str], int]:
        source = part.table.source
        if part.table.total_rows is not None:  # the pages of a dataset are one issue
            return [], places.setdefault("", len(places))
        place = source.name if source.named else source.container
        return _dates(source) if dated else [], places.setdefault(place, len(places))

    return [list(same) for _, same in groupby(sorted(parts, key=issue), issue)][::-1]


def _dates(source: Source) -> list[str]:
    """That of the nearest zip or folder to have one, then the file's own."""
    dates = []
    for name in (source.container, source.basename):
        found = re.findall(r"(20\d\d)-(\d\d)-(\d\d)|_(\d\d)_(20\d\d)", name)
        dates += [y + m + d or year + month for y, m, d, month, year in found[-1:]]
    return dates


class Issues:
    """What the later issues have listed so far, which decides what is left of an earlier one."""

    def __init__(self) -> None:
        self._homes: dict[str, set[str]] = defaultdict(set)  # by folder or zip, in any table
        self._tables: dict[str, list[tuple[Part, Columns]]] = defaultdict(list)

    def note(self, part: Part, columns: Columns) -> None:
        self._homes[part.table.source.container].update(_homes(columns))
        self._tables[part.layout].append((part, columns))

    def remainder(self, part: Part, columns: Columns, warnings: list[str]) -> Columns:
        """Files that share no row are pieces of one issue, such as two states, and both stand."""
        source, own = part.table.source, _homes(columns)
        gone: set[str] = set()
        for later, theirs in self._tables[part.layout]:
            other = later.table.source
            beside = other.container == source.container
            listed = _homes(theirs) if beside else self._homes[other.container]
            apart = _dates(other) and _dates(source) and _dates(other) != _dates(source)
            if not own & listed or not (apart or _keys(columns) & _keys(theirs)):
                continue
            # ProviderInfo's columns that the later issue lacks still stand.
            gone |= withdrawn(own, listed) | (set() if part.layout == "provider" else listed)
            if other.digest != source.digest:
                warnings.append(
                    f"{NAMES[part.layout]} is given twice for one month: {other.name} counts as "
                    f"the later issue, and wins over {source.name}."
                )
        return columns.without("ccn", lambda cell: cells.ccn(cell) in gone)


def withdrawn(earlier: set[str], later: set[str]) -> set[str]:
    """The homes left out of an issue that has at least half of those their state had."""
    kept, left = (Counter(ccn[:2] for ccn in ccns) for ccns in (earlier & later, earlier - later))
    return {ccn for ccn in earlier - later if kept[ccn[:2]] >= left[ccn[:2]]}


def _homes(columns: Columns) -> set[str]:
    homes = set(columns.parsed("ccn", cells.ccn).values)
    columns.check()
    return homes


def _keys(columns: Columns) -> set[tuple[object, ...]]:
    """Whichever of these columns a table has tell its rows apart."""
    parsers = {
        "ccn": cells.ccn,
        "code": cells.text,
        "date": columns.dates("date"),
        "tag": cells.tag,
    }
    keys = [columns.parse(name, parser) for name, parser in parsers.items() if name in columns]
    columns.check()
    return set(zip(*keys, strict=True))
