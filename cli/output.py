"""Data for programs: JSON and CSV on stdout."""

import csv
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import IO, Any

import attrs
import orjson

# That a terminal would act on. CSV's quotes hold a tab or a new line.
_ESCAPES = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def print_json(data: Any) -> None:
    options = orjson.OPT_INDENT_2 | orjson.OPT_NON_STR_KEYS
    print(orjson.dumps(data, default=_plain, option=options).decode())


def print_csv(
    header: Sequence[str], rows: Iterable[Sequence[object]], file: IO[str] | None = None
) -> None:
    writer = csv.writer(file or sys.stdout, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(
        [_cell(value) if type(value) in (str, bool) else value for value in row] for row in rows
    )


def _cell(value: object) -> object:
    if isinstance(value, str):
        value = value if value.isprintable() else _ESCAPES.sub(lambda c: repr(c[0])[1:-1], value)
        # A spreadsheet would run it as a formula.
        return "'" + value if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
    return "true" if value else "false"


def _plain(value: Any) -> Any:
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, frozenset | set):
        return sorted(value)
    if attrs.has(type(value)):
        return {f.name: getattr(value, f.name) for f in attrs.fields(type(value)) if f.repr}
    if isinstance(value, tuple):  # a named one
        return value._asdict()  # type: ignore[attr-defined]
    raise TypeError(type(value))
