"""Life-safety surveys in CMS's FireSafetyCitations and SurveyDates files."""

from collections.abc import Collection
from datetime import date

from ...base import Draft, Origin
from ...vbp import LifeSafety
from .. import cells
from ..release.layouts import PROCESSING_DATE
from ..release.surveys import CITATION_COLUMNS, DATE_COLUMNS
from ..tables import Table
from .layouts import select

_CITATIONS = {
    name: CITATION_COLUMNS[name]
    for name in ("date", "prefix", "tag", "severity", "status", "standard")
}
_DATES = {name: DATE_COLUMNS[name] for name in ("date", "type")}


def is_life_safety(table: Table) -> bool:
    return table.has("Type of Survey", "Scope Severity Code")


def read_life_safety(table: Table, homes: Collection[str]) -> list[Draft]:
    """These homes' K-tag citations or, from SurveyDates, their standard life-safety surveys."""
    cites = table.has("Scope Severity Code")
    wanted = _CITATIONS if cites else _DATES
    needed = [name for name in wanted if name != "status"]
    columns = select(table, {**wanted, "known": PROCESSING_DATE}, needed)
    if cites:  # E tags are emergency preparedness, which the design does not score
        columns = columns.without("prefix", lambda cell: cell.strip().upper() in ("E", "F"))
    else:
        columns = columns.without("type", lambda cell: cells.key(cell) != "firesafetystandard")
    day = columns.dates("date", "known")
    ccns, days = columns.parse("ccn", cells.ccn), columns.parse("date", day)
    known = columns.parse("known", cells.optional(day))
    tags = columns.parse("tag", lambda cell: f"K{cells.tag(cell)[1:]}" if cites else None)
    letters = columns.parse("severity", lambda cell: cells.severity(cell) if cites else None)
    standard = columns.parse("standard", lambda cell: not cites or cells.flag(cell))
    statuses = columns.parse("status", cells.key)
    columns.check()
    name, digest = table.source.basename, table.source.digest
    return [
        Draft(
            LifeSafety(
                ccn=ccn,
                date=days[row],
                known_on=max(days[row], known[row] or date.min),
                kind="standard" if standard[row] else "complaint",
                tag=tags[row],
                severity=letters[row],
                waived="waiver" in statuses[row],
            ),
            Origin(name, digest, columns.lines[row]),
        )
        for row, ccn in enumerate(ccns)
        if ccn in homes
    ]
