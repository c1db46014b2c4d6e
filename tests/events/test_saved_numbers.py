"""Numbers as databases, statistics programs and spreadsheets save them."""

from datetime import date
from decimal import Decimal

import polars as pl
import pytest

from fivestar.events.quality import measure_code
from fivestar.events.readers.parquet import Parquet
from fivestar.events.readers.sources import find_sources
from fivestar.ledger import Ledger, Refused
from support.releases import CCN, homes, read, release, table


@pytest.mark.parametrize(
    ("cell", "code"),
    [("521", "521"), ("521.0", "521"), (" 410.000000 ", "410"), ("521.01", None), ("5210", None)],
)
def test_a_measures_code_may_have_decimal_places(cell, code):
    assert measure_code(cell) == code


def test_whole_numbers_in_a_parquet_column_of_decimals(tmp_path):
    values = [Decimal("20250701.00"), Decimal("20.05"), Decimal("0.00"), None]
    pl.DataFrame({"value": values, "row": list("abcd")}).write_parquet(
        path := tmp_path / "a.parquet"
    )
    rows = Parquet(*find_sources([path])).rows()
    assert [value for _, (value, _) in rows] == ["20250701", "20.05", "0", ""]


def fines(folder, delimiter, *amounts):
    ledger = Ledger(folder / "fivestar.db")
    header = [CCN, "State", "Penalty Date", "Penalty Type", "Fine Amount", "Processing Date"]
    rows = [["535001", "WY", "2025-03-03", "Fine", amount, "2025-10-01"] for amount in amounts]
    path = folder / "penalties.csv"
    path.write_text("".join(delimiter.join(row) + "\n" for row in [header, *rows]))
    ledger.ingest(release(folder, "2025-10", homes(1)), path)
    return sorted(penalty.amount for penalty in ledger.details("535001").penalties)


@pytest.mark.parametrize(
    ("delimiter", "cells", "dollars"),
    [
        (";", ["650", "182.968", "1.182.968"], [650, 182_968, 1_182_968]),
        ("\t", ["650,50", "$182.968"], [650.5, 182_968]),
        (";", ["650.000", "5782.000"], [650, 5782]),  # the second shows that it is a decimal point
        (",", ["650.000"], [650]),
    ],
)
def test_points_between_thousands_of_dollars(tmp_path, delimiter, cells, dollars):
    assert fines(tmp_path, delimiter, *cells) == dollars


@pytest.mark.parametrize("title", ["Survey Date", "Processing Date"])
@pytest.mark.parametrize("zero", [date(1960, 1, 1), date(1970, 1, 1)], ids=["Stata", "R"])
def test_another_programs_count_of_days_is_not_taken_for_a_spreadsheets(tmp_path, title, zero):
    path = release(tmp_path, "2025-10", homes(1)) / "citations.csv"
    header, *rows = read(path)
    at = header.index(title)
    for row in rows:
        row[at] = (date.fromisoformat(row[at]) - zero).days
    with pytest.raises(Refused) as refusal:
        Ledger(tmp_path / "fivestar.db").ingest(table(path, header, rows).parent)
    cause = f"{title}: '{rows[0][at]}' is not a date (such as 2026-06-01)"
    assert (refusal.value.problems[0].line, refusal.value.problems[0].cause) == (2, cause)
