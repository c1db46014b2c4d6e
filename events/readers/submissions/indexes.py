"""A table of PDPM's nursing groups and their case-mix indexes."""

from collections.abc import Sequence
from decimal import Decimal
from string import ascii_uppercase

from ...errors import quoted
from ...submissions import LEAST_INDEX
from ..tables import Table
from .layouts import GROUP, INDEX


def nursing_group(name: str, groups: Sequence[str]) -> str | None:
    """A group, from its name or from its letter in a HIPPS code."""
    written = name.strip().upper()
    by_letter = dict(zip(ascii_uppercase, groups, strict=False))
    return written if written in groups else by_letter.get(written)


def read_indexes(table: Table, groups: Sequence[str]) -> dict[str, Decimal]:
    def known(cell: str) -> str:
        if group := nursing_group(cell, groups):
            return group
        raise ValueError(f"{quoted(cell)} is not a PDPM nursing group (such as {groups[0]})")

    columns = table.select({"group": GROUP, "index": INDEX})
    names, values = columns.parse("group", known), columns.numbers("index")
    columns.check()
    indexes: dict[str, Decimal] = {}
    for row, (group, index) in enumerate(zip(names, values, strict=True)):
        if group in indexes:
            columns.fault(row, f"{group} is listed twice")
        elif not index or not LEAST_INDEX <= index < 10:
            columns.fault(row, f"{group} needs an index from {LEAST_INDEX} to below 10")
        else:
            indexes[group] = index
    columns.check()
    if not indexes:
        raise table.refusal("the table has a header and no rows")
    return indexes
