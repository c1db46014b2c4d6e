"""The three tables of quality measure values."""

import re
from decimal import Decimal

from ...quality import MEASURE_TABLES, PER_1000_DAYS, MeasureTable, QmRefresh, measure_code
from ..columns import Columns
from ..tables import Wanted
from .layouts import IDENTITY
from .snapshot import Snapshot

VALUES: dict[MeasureTable, str] = {
    "mds": "Four Quarter Average Score",
    "claims": "Adjusted Score",
    "qrp": "Score",
}
QUARTERS = {f"q{n}": f"Q{n} Measure Score" for n in (1, 2, 3, 4)}


def measure_columns(table: MeasureTable) -> Wanted:
    quarters = {**QUARTERS, "period": "Measure Period"} if table == "mds" else {}
    return {**IDENTITY, "code": "Measure Code", "value": VALUES[table], **quarters}


def is_rated(cell: str) -> bool:
    return measure_code(cell) is not None


def read_measures(
    table: MeasureTable, columns: Columns, ccns: list[str], snapshot: Snapshot
) -> None:
    codes, values = columns.parse("code", measure_code), columns.numbers("value")
    columns.check()
    homes: dict[str, dict[str, Decimal | None]] = {ccn: {} for ccn in ccns}
    for ccn, found in homes.items():  # a home can straddle two pages
        if earlier := snapshot.homes[ccn].facts.get(table):
            found.update(earlier.values)
    for row, (ccn, code, value) in enumerate(zip(ccns, codes, values, strict=True)):
        if code and MEASURE_TABLES[code] == table and homes[ccn].setdefault(code, value) != value:
            columns.fault(
                row, f"measure {code} of home {ccn} is there twice, with different values"
            )
        # Risk adjustment can carry a percentage a little past 100, but not far.
        if value and value > 200 and (code not in PER_1000_DAYS or value > 1000):
            columns.fault(row, f"measure {code} cannot be {value}")
    columns.check()
    day = snapshot.day
    scores, through = _quarters(columns, ccns, codes) if table == "mds" else ({}, {})
    for ccn, found in homes.items():
        facts = snapshot.homes[ccn].facts
        facts[table] = QmRefresh(
            ccn=ccn,
            date=day,
            origin="release",
            values=found,
            table=table,
            scores=(facts[table].scores if facts.get(table) else {}) | scores.get(ccn, {}),
            through=through.get(ccn),
        )


def _quarters(
    columns: Columns, ccns: list[str], codes: list[str | None]
) -> tuple[dict[str, dict[str, tuple[float | None, ...]]], dict[str, str]]:
    """By home: each measure's four quarters, and the last of them."""
    scores: dict[str, dict[str, tuple[float | None, ...]]] = {}
    through: dict[str, str] = {}
    rows = zip(*(columns.parse(name, _score) for name in QUARTERS), strict=True)
    lasts = columns.parse("period", _last_quarter)
    for ccn, code, last, row in zip(ccns, codes, lasts, rows, strict=True):
        if code and last and through.setdefault(ccn, last) == last and row != (None,) * 4:
            scores.setdefault(ccn, {})[code] = row
    return scores, through


def _score(cell: str) -> float | None:
    """No rating of CMS's rests on it, so one that cannot be read is merely unknown."""
    try:
        score = float(cell.replace(",", "."))
    except ValueError:
        return None
    return score if 0 <= score <= 100 else None


def _last_quarter(period: str) -> str | None:
    found = re.search(r"[0-9]{4}Q[1-4]$", period.strip().upper())
    return found[0] if found else None
