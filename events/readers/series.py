"""The cell parser, for a column that polars holds."""

from collections.abc import Callable
from typing import Any

import polars as pl

from .columns import parse_distinct


def parse_series(
    column: pl.Series, parser: Callable[[str], Any], dtype: Any, distinct: pl.Series | None = None
) -> tuple[pl.Series, dict[int, str]]:
    """A column's values; or its text, with each fault under the first row that has it."""
    if distinct is None:
        distinct = column.unique(maintain_order=True)
    values, faults = parse_distinct(distinct.to_list(), parser)
    codes = column.cast(pl.Enum(distinct)).to_physical()
    if faults:
        return column, {(codes == code).arg_true()[0]: cause for code, cause in faults.items()}
    return pl.Series(column.name, values, dtype).gather(codes), {}
