"""The three tables of quality measure values."""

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


def measure_columns(table: MeasureTable) -> Wanted:
    return {**IDENTITY, "code": "Measure Code", "value": VALUES[table]}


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
    for ccn, found in homes.items():
        event = QmRefresh(ccn=ccn, date=day, origin="release", values=found, table=table)
        snapshot.homes[ccn].facts[table] = event
