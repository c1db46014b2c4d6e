"""Rules written in TOML: read with exact decimals, and traced back to their lines."""

import re
import tomllib
from decimal import Decimal, InvalidOperation
from typing import Any

from ..errors import Refused

DEEPEST = 12  # no rule lies half as deep
_KEY = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
# Looked for before parsing, which takes quadratic time over such a key.
_LONG_KEY = re.compile(rf"(?:^|[{{,])[ \t\[]*+(?:{_KEY}[ \t]*+\.[ \t]*+){{{DEEPEST}}}", re.M)
_TOO_DEEP = f"keys and lists are nested more than {DEEPEST} deep"


def parse(toml: str, file: str | None = None) -> dict[str, Any]:
    if found := _LONG_KEY.search(toml):
        raise Refused(_TOO_DEEP, file, toml.count("\n", 0, found.end()) + 1)
    try:
        tables = tomllib.loads(toml, parse_float=_decimal)
    except (ValueError, RecursionError) as error:
        line = re.search(r"line (\d+)", str(error))
        raise Refused(f"not valid TOML: {error}", file, int(line[1]) if line else 1) from None
    if _is_deeper(tables, DEEPEST):
        raise Refused(_TOO_DEEP, file, 1)
    return tables


def line_of(toml: str, rule: str, row: int = 0) -> int:
    """Where a rule such as `staffing.stars` is written, or a row of its table."""
    lines, at = [line.partition("#")[0] for line in toml.splitlines()], 0
    for part in rule.split("."):
        name = re.compile(rf"""\b{re.escape(part)}["']?\s*[].=]""")
        at = next((n for n in range(at, len(lines)) if name.search(lines[n])), at)
    rows = [n for n in range(at + 1, len(lines)) if re.match(r'\s*\[\s*[\d"]', lines[n])]
    on_one_line = bool(lines) and re.search(r"=\s*\[.*\]\s*$", lines[at])
    return (rows[row - 1] if 0 < row <= len(rows) and not on_one_line else at) + 1


def _decimal(text: str) -> Decimal:
    try:
        if abs((number := Decimal(text)).adjusted()) < 1000:
            return number
    except InvalidOperation:
        pass
    raise ValueError(f"the number {text:.30} is out of range")


def _is_deeper(value: Any, depth: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    inner = value.values() if isinstance(value, dict) else value
    return depth < 0 or any(_is_deeper(item, depth - 1) for item in inner)
