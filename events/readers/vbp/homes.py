"""Tables with a row a home: applicants, and the stay file of the simulation."""

from decimal import Decimal
from typing import NamedTuple

from ...states import state_of
from .. import cells
from ..columns import Columns
from ..tables import Table
from .layouts import select

# The strata of section 1. A yes in the first two stands for the word beside it.
_TRAITS = {
    "hospital_based": ("hospital_based", "Provider Resides in Hospital"),
    "urban": ("urban",),
    "ownership": ("ownership", "Ownership Type"),
}
_WORDS = {"hospital_based": ("freestanding", "hospital-based"), "urban": ("rural", "urban")}
_APPLICANTS = {
    "name": ("name", "Provider Name"),
    "state": ("state", "Provider State"),
    "beds": ("beds", "Number of Certified Beds"),
    "residents": ("residents", "Average Number of Residents per Day"),
    **_TRAITS,
}


class Applicant(NamedTuple):
    ccn: str
    state: str
    name: str | None
    traits: tuple[str, ...]
    beds: int | None
    residents: Decimal | None = None


class HomeYear(NamedTuple):
    ccn: str
    resident_days: int
    hospitalizations: int
    expenditures: Decimal


def read_applicants(table: Table) -> tuple[dict[Applicant, int], list[str]]:
    """Each applicant's line, and the strata for which the table has no column."""
    columns = select(table, _APPLICANTS, [])
    homes, names = columns.parse("ccn", cells.ccn), columns.parse("name", cells.text)
    states = columns.parse("state", cells.optional(cells.state))
    beds = columns.parse("beds", cells.optional(cells.count))
    residents = columns.numbers("residents")
    traits = [_trait(columns, name) for name in _TRAITS if name in columns]
    _once_each(columns, homes)
    found = {}
    for row, ccn in enumerate(homes):
        if not (state := states[row] or state_of(ccn)):
            columns.fault(row, f"home {ccn} needs a state")
        own = tuple(trait[row] for trait in traits)
        applicant = Applicant(ccn, state or "", names[row] or None, own, beds[row], residents[row])
        found[applicant] = columns.lines[row]
    columns.check()
    return found, [name for name in (*_TRAITS, "beds") if name not in columns]


def read_home_years(table: Table) -> list[HomeYear]:
    names = list(HomeYear._fields[1:])
    columns = select(table, {name: name for name in names}, names)
    homes = columns.parse("ccn", cells.ccn)
    days, events = (columns.parse(name, cells.count) for name in names[:2])
    costs = columns.dollars("expenditures")
    _once_each(columns, homes)
    for row, cost in enumerate(costs):
        if cost is None or not days[row]:
            columns.fault(row, "a home needs both resident days and expenditures")
    columns.check()
    return list(map(HomeYear, homes, days, events, (cost or Decimal(0) for cost in costs)))


def _trait(columns: Columns, name: str) -> list[str]:
    if name == "ownership":  # CMS writes "For profit - Corporation"
        return columns.parse(name, lambda cell: cells.key(cell.split(" - ")[0]) or "unknown")
    words = _WORDS[name]
    spelt = {cells.key(word): word for word in words}
    return columns.parse(name, lambda cell: spelt.get(cells.key(cell)) or words[cells.flag(cell)])


def _once_each(columns: Columns, homes: list[str]) -> None:
    columns.check()
    first: dict[str, int] = {}
    for row, ccn in enumerate(homes):
        if first.setdefault(ccn, row) != row:
            columns.fault(row, f"home {ccn} is also on line {columns.lines[first[ccn]]}")
