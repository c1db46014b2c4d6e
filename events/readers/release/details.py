"""A home's details: some columns of ProviderInfo, and the Penalties and Ownership tables."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from ...errors import Refused, quoted
from .. import cells
from ..columns import Columns
from ..tables import Progress
from .issues import latest_first
from .layouts import CCN, IDENTITY, Layout, Part
from .pages import cut_off
from .selection import Selection, select

Stated: TypeAlias = dict[str, dict[str, Any]]  # by home and field, in the values that JSON has

_PROVIDER = {
    "address": ("Provider Address", "ADDRESS"),
    "city": ("City/Town", "Provider City", "CITY"),
    "zip_code": ("ZIP Code", "Provider Zip Code", "ZIP"),
    "county": ("County/Parish", "Provider County Name", "COUNTY_NAME"),
    "beds": ("Number of Certified Beds", "BEDCERT"),
    "residents": ("Average Number of Residents per Day", "RESTOT"),
    "ownership": ("Ownership Type", "OWNERSHIP"),
    "legal_name": ("Legal Business Name", "LBN"),
    "sold": ("Provider Changed Ownership in Last 12 Months", "CHOW_LAST_12MOS"),
    "focus_candidate": "Special Focus Status",
    "fines": ("Total Amount of Fines in Dollars", "FINE_TOT"),
    "fine_count": ("Number of Fines", "FINE_CNT"),
    "denials": ("Number of Payment Denials", "PAYDEN_CNT"),
}
_PENALTY = {
    "date": ("Penalty Date", "pnlty_date"),
    "kind": ("Penalty Type", "pnlty_type"),
    "amount": ("Fine Amount", "fine_amt"),
    "start": ("Payment Denial Start Date", "payden_strt_dt"),
    "days": ("Payment Denial Length in Days", "payden_days"),
}
_OWNER = {
    "name": "Owner Name",
    "role": ("Role played by Owner or Manager in Facility", "ROLE_DESC"),
    "kind": "Owner Type",
    "share": ("Ownership Percentage", "OWNER_PERCENTAGE"),
    "since": "Association Date",
}
_HOME = {"ccn": CCN, "state": IDENTITY["state"]}
SELECTIONS: dict[Layout, Selection] = {
    "provider": Selection({**_HOME, **_PROVIDER}, ["ccn"]),
    "penalties": Selection({**_HOME, **_PENALTY}, ["ccn", "date", "kind", "amount"]),
    "owners": Selection({**_HOME, **_OWNER}, ["ccn", "name"]),
}


def read_details(parts: Sequence[Part], progress: Progress, warnings: list[str]) -> Stated:
    """One month's files of one table. A later issue wins."""
    stated: Stated = defaultdict(dict)
    for issue in reversed(latest_first(parts)):
        read = [select(part, progress, SELECTIONS[part.layout]) for part in issue]
        if issue[0].layout == "provider":
            for columns in read:
                _add_provider(columns, stated, warnings)
        else:
            _add_rows(issue, read, stated)
    return stated


def _add_provider(columns: Columns, stated: Stated, warnings: list[str]) -> None:
    """No rating needs these columns, so a fault in one does not refuse the release."""
    ccns = _ccns(columns)
    for name in filter(columns.__contains__, _PROVIDER):
        values = _field(columns, name)
        try:
            columns.check()
        except Refused as error:
            warnings.append(f"{error.problems[0]}; that column is not kept.")
            columns.problems.clear()
        else:
            for ccn, value in zip(ccns, values, strict=True):
                stated[ccn][name] = value


def _field(columns: Columns, name: str) -> Sequence[Any]:
    if name in ("residents", "fines"):
        return _amounts(columns, name)
    parsers: dict[str, Callable[[str], Any]] = {
        **dict.fromkeys(("beds", "fine_count", "denials"), cells.count),
        "zip_code": lambda cell: cells.text(cell).removesuffix(".0").zfill(5),
        "sold": cells.flag,
        "legal_name": lambda cell: None if cell.endswith("Not Available") else cells.text(cell),
    }
    if name == "focus_candidate":
        return columns.parse(name, lambda cell: cells.key(cell) == "sffcandidate")
    return columns.parse(name, cells.optional(parsers.get(name, cells.text)))


def _add_rows(issue: Sequence[Part], read: Sequence[Columns], stated: Stated) -> None:
    """A home's rows may run on to the next page of the API, but to no other file."""
    field, listed = issue[0].layout, list(map(_ccns, read))
    homes: dict[str, dict[object, list[Any]]] = {}
    for part, columns, ccns in zip(issue, read, listed, strict=True):
        rows = _penalties(columns) if field == "penalties" else _owners(columns)
        columns.check()
        own = defaultdict(dict, homes if part.table.total_rows else {})
        for ccn, line, *row in zip(ccns, columns.lines, *rows, strict=True):
            own[ccn][(part.table.offset + line, *row)] = row  # once, though pages overlap
        homes |= own
    for ccn in homes.keys() - cut_off([part.table for part in issue], listed):
        # The row "Ownership Data Not Available" has no name.
        named = [row for row in homes[ccn].values() if row[0]]
        stated[ccn][field] = sorted(named, key=repr)


def _penalties(columns: Columns) -> list[Sequence[Any]]:
    day = columns.dates("date", "start")
    return [
        columns.parse("date", lambda cell: str(day(cell))),
        columns.parse("kind", _penalty_kind),
        _amounts(columns, "amount"),
        columns.parse("start", cells.optional(lambda cell: str(day(cell)))),
        columns.parse("days", cells.optional(cells.count)),
    ]


def _owners(columns: Columns) -> list[Sequence[Any]]:
    return [
        *(columns.parse(name, cells.optional(cells.text)) for name in ("name", "role", "kind")),
        columns.parse("share", _share),
        columns.parse("since", _since),
    ]


def _ccns(columns: Columns) -> list[str]:
    ccns = columns.parse("ccn", cells.ccn)
    columns.check()
    return ccns


def _amounts(columns: Columns, name: str) -> list[float | None]:
    values = columns.numbers(name) if name == "residents" else columns.dollars(name)
    return [None if value is None else float(value) for value in values]


def _penalty_kind(cell: str) -> str:
    if not (kind := {"fine": "fine", "paymentdenial": "payment_denial"}.get(cells.key(cell))):
        raise ValueError(f"{quoted(cell)} is neither Fine nor Payment Denial")
    return kind


def _share(cell: str) -> float | None:
    """CMS writes words where there is no figure, and Excel may turn 51% into 0.51."""
    if not re.search(r"\d", cell):
        return None
    share = cells.number(cell, cells.has_decimal_commas([cell]))
    return float(share * 100 if share <= 1 and "%" not in cell else share)


def _since(cell: str) -> str | None:
    day = cell.strip().lower().removeprefix("since").strip()
    return str(cells.day(day)) if re.search(r"\d", day) else None
