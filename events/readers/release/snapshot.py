"""What one release says, home by home."""

from datetime import date
from typing import Any, TypeAlias

from attrs import Factory, define

from ...base import Draft, Origin
from ...inspection import Citation, Kind
from ...months import Month, first_day
from .. import cells
from ..columns import Column, Columns
from ..tables import Table

Citations: TypeAlias = dict[tuple[date, Kind], dict[str, Citation]]


@define
class Listing:
    """One home in one release. A fact that is not a key of `facts` is not covered."""

    facts: dict[str, Any] = Factory(dict)
    # The row that each table has for it; for a survey, by its date and kind.
    where: dict[Any, Origin] = Factory(dict)


@define
class Snapshot:
    month: Month
    homes: dict[str, Listing] = Factory(dict)
    shared: list[Draft] = Factory(list)  # averages and cut points
    warnings: list[str] = Factory(list)

    @property
    def day(self) -> date:
        return first_day(self.month)

    def listing(self, ccn: str) -> Listing:
        if ccn not in self.homes:
            self.homes[ccn] = Listing()
        return self.homes[ccn]

    def identify(self, table: Table, columns: Columns, ccns: Column[str], layout: str) -> None:
        """List a table's homes, with the name and state of any that no table before it gave."""
        names = columns.text.get("name")
        states = columns.parsed("state", cells.optional(cells.state))
        columns.check()
        name, digest = table.source.basename, table.source.digest
        row = 0
        for code, ccn in enumerate(ccns.values):
            row = ccns.codes.index(code, row)
            listing = self.listing(ccn)
            facts = listing.facts
            if layout not in listing.where:
                listing.where[layout] = Origin(name, digest, columns.lines[row])
            if names and "name" not in facts and (text := cells.text(names.at(row))):
                facts["name"] = text
            if "state" not in facts and (state := states.at(row)):
                facts["state"] = state
