"""What kind of file a source is, told from its bytes, and the tables in it."""

import io
import json
import re
import zipfile
from contextlib import suppress
from datetime import date, datetime
from typing import Any, Literal, TypeAlias

from ..errors import Problem, Refused, refuse_any
from . import text
from .delimited import Delimited
from .sources import Source
from .tables import MAX_CELLS, Row, Sheet, Table, find_header

_FILLED = re.compile(rb'<c [^>]*?\br="([A-Z]+)([0-9]+)"[^>/]*>')
# The titles that show a bare array to be CMS's records, and not the user's events.
_RECORDS = re.compile(
    r'"(cms.certification.number.{1,2}ccn.?|federal.provider.number|provnum|processing.date)"\s*:',
    re.IGNORECASE,
)
# Lines that are no header of a table with JSON in it, and then an object's first name.
_ABOVE_JSON = re.compile(r'((?:[^\n\t;|]*\n){1,30}?)[ \[]*(?:\[\s*)?\{\s*"[^"\n]+"\s*:')

Format: TypeAlias = Literal["workbook", "parquet", "json", "xml", "text", "binary", "empty"]


def format_of(source: Source) -> Format:
    if source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        is_document = source.name.lower().endswith((".docx", ".pptx", ".doc", ".ppt", ".db"))
        return "binary" if is_document else "workbook"
    if source.head.startswith(b"PAR1\x15"):
        return "parquet"
    start = text.preview(source).lstrip()
    if not start:
        return "empty"
    if start.startswith("%PDF") or "\0" in start[:1000]:
        return "binary"
    if re.match(r"\{|\[\s*([{\]]|$)", start):
        return "json"
    return "xml" if start.startswith("<") else "text"


def open_tables(source: Source) -> list[Table]:
    """The tables in CSV, a workbook, Parquet or an API page; none in anything else."""
    kind = format_of(source)
    if kind == "workbook":
        return _worksheets(source)
    if kind == "parquet":
        from .parquet import Parquet

        return [Parquet(source)]
    if kind == "json":
        return _api_page(source) if is_api_page(source) else []
    table = Delimited.open(source) if kind == "text" and not buried_json(source) else None
    return [table] if table else []


def open_table(source: Source) -> Table:
    """The first table in a file that must hold one."""
    if tables := open_tables(source):
        return tables[0]
    refuse_any(filter(None, [buried_json(source)]))
    raise Refused("no table with a header row in it", source.name, 1)


def buried_json(source: Source) -> Problem | None:
    """A title or a comment hides JSON, whose commas would otherwise pass for a table's."""
    if format_of(source) != "text" or not (found := _ABOVE_JSON.match(text.preview(source))):
        return None
    cause = "JSON starts here, under other text: delete the lines above it"
    return Problem(cause, source.name, found[1].count("\n") + 1)


def is_api_page(source: Source) -> bool:
    start = text.preview(source)
    return bool(re.search(r'"results"\s*:\s*\[', start) or _RECORDS.search(start))


def _api_page(source: Source) -> list[Table]:
    try:
        page = json.loads(text.read_text(source), parse_float=str, parse_int=str)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON, perhaps cut off: {error.msg}"
        raise Refused(cause, source.name, error.lineno) from None
    except RecursionError:
        raise Refused("JSON nested too deeply", source.name, 1) from None
    about = page if isinstance(page, dict) else {"results": page}
    records = about.get("results")
    if not isinstance(records, list) or not all(isinstance(row, dict) for row in records):
        raise Refused('"results" is not a list of records', source.name, 1)
    titles = list(dict.fromkeys(title for record in records for title in record))
    body = [
        (number, [_cell(record.get(title)) for title in titles])
        for number, record in enumerate(records, 1)
    ]
    table = Sheet(source, (1, titles), body)
    query = about.get("query")
    table.total_rows = _whole(about.get("count"))
    table.offset = (_whole(query.get("offset")) if isinstance(query, dict) else None) or 0
    return [table] if titles else []


def _worksheets(source: Source) -> list[Table]:
    headed = ((rows, find_header(rows)) for rows in worksheet_rows(source))
    return [Sheet(source, header, rows[header[0] :]) for rows, header in headed if header]


def worksheet_rows(source: Source) -> list[list[Row]]:
    from python_calamine import CalamineWorkbook

    data = source.read()
    if _extent(data) > MAX_CELLS:
        raise Refused(f"a worksheet spans more than {MAX_CELLS:,} cells", source.name)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = [
            workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in workbook.sheet_names
        ]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the reader is no Exception
        raise Refused(f"cannot be read as a workbook ({error})", source.name) from None
    return [[(line, list(map(_cell, row))) for line, row in enumerate(g, 1)] for g in grids]


def _extent(workbook: bytes) -> int:
    """The cells out to the furthest one with a value, for all of which memory would be taken."""
    most = 0
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(workbook)) as parts:  # told of when read
        for name in parts.namelist():
            found = _FILLED.findall(parts.read(name)) if "worksheets/" in name else []
            letters = max((column for column, _ in found), key=lambda c: (len(c), c), default=b"")
            width = sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters)))
            most = max(most, width * max((int(row) for _, row in found), default=0))
    return most


def _cell(value: Any) -> str:
    if isinstance(value, datetime | date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).encode(errors="replace").decode()


def _whole(value: Any) -> int | None:
    return int(value) if isinstance(value, str) and re.fullmatch(r"[0-9]{1,12}", value) else None
