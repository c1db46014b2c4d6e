"""One home's rows of CMS's daily Payroll Based Journal (PBJ) files, a quarter a request."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ....events.errors import some
from ....events.months import Month, first_day
from ....events.readers import cells
from ....events.submissions import Quarter, quarter_of
from ..download import Downloader

CATALOGUE = "/data.json"
TITLE = "Payroll Based Journal Daily Nurse Staffing"
PAGE = 200  # rows: a home has one a day
BY_HAND = (
    f'You can download "{TITLE}" by hand from https://data.cms.gov/quality-of-care, and '
    "`fivestar ingest` it."
)


def daily_files(
    web: Downloader,
    ccn: str,
    months: tuple[Month | None, Month | None],
    folder: Path,
    warnings: list[str],
) -> Iterator[Path]:
    """The quarters in which these months were worked, oldest first; by default the latest."""
    addresses = _quarters(web)
    first, last = (month and quarter_of(first_day(month)) for month in months)
    first = first or last or max(addresses)
    wanted = sorted(q for q in addresses if first <= q <= (last or q))
    if not wanted:
        raise web.refusal(f"the daily files there run from {min(addresses)} to {max(addresses)}")
    empty = []
    for quarter in wanted:
        if rows := _rows(web, addresses[quarter], ccn):
            path = folder / f"PBJ_dailynursestaffing_CY{quarter}_{ccn}.json"
            path.write_text(json.dumps(rows), "utf-8")
            yield path
        else:
            empty.append(quarter)
    if empty == wanted:
        raise web.refusal(f"there are no daily rows of home {ccn} in {some(empty, 8)}")
    if empty:
        warnings.append(f"CMS has no daily rows of home {ccn} in {some(empty, 8)}.")


def _quarters(web: Downloader) -> dict[Quarter, str]:
    """Addresses change when a quarter is restated, so they are looked up each time."""
    addresses = {}
    for dataset in _records(web.json(CATALOGUE), "dataset"):
        if cells.key(str(dataset.get("title"))) == cells.key(TITLE):
            for form in _records(dataset, "distribution"):
                day = re.search(r"\d{4}-\d\d-\d\d", str(form.get("title")))
                if day and isinstance(form.get("accessURL"), str):
                    with suppress(ValueError):
                        addresses[quarter_of(cells.day(day[0]))] = form["accessURL"]
    if not addresses:
        raise web.refusal("the catalogue lists no daily PBJ files", web.locate(CATALOGUE))
    return addresses


def _rows(web: Downloader, address: str, ccn: str) -> list[dict[str, Any]]:
    for title in ("PROVNUM", "provnum"):  # the second before 2020
        rows = web.json(address, {f"filter[{title}]": ccn, "size": PAGE, "offset": 0})
        if not isinstance(rows, list) or not all(_home_of(row) for row in rows):
            raise web.refusal("the reply has changed its form", web.locate(address))
        if rows and all(_home_of(row) == ccn for row in rows):
            return rows
    if rows and title in rows[0]:
        raise web.refusal(f"the reply has other homes than {ccn}", web.locate(address))
    return []


def _home_of(row: Any) -> str | None:
    with suppress(ValueError, AttributeError):
        return cells.ccn(str(row.get("PROVNUM") or row.get("provnum")))
    return None


def _records(holder: Any, name: str) -> list[dict[str, Any]]:
    found = holder.get(name) if isinstance(holder, dict) else None
    return (
        [record for record in found if isinstance(record, dict)] if isinstance(found, list) else []
    )
