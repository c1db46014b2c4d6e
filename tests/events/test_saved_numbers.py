"""Numbers as databases, statistics programs and spreadsheets save them."""

from decimal import Decimal

import polars as pl
import pytest

from fivestar.events.quality import measure_code
from fivestar.events.readers.parquet import Parquet
from fivestar.events.readers.sources import find_sources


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
