"""CMS's list of its archived releases. It is undocumented, so little is taken on trust."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import unquote

from ....events.errors import Refused
from ....events.months import Month, shift
from ....events.readers import cells
from ..download import Downloader

LIST = "/provider-data/api/1/archive/aggregate/theme/nursing-homes"
BY_HAND = (
    "You can download the zips by hand from "
    "https://data.cms.gov/provider-data/archived-data/nursing-homes, and `fivestar ingest` them."
)


class Zip(NamedTuple):
    day: str  # on which it was published; for a year's, the year's last
    name: str
    url: str
    yearly: bool

    @property
    def months(self) -> tuple[Month, Month]:
        """The first and last whose data it may hold: a release can come out the month after."""
        last = self.day[:7]
        return shift(last, -12 if self.yearly else -1), last


def listed(web: Downloader, warnings: list[str]) -> list[Zip]:
    """Oldest first. A year's zip only nests the monthly ones, so it serves where they are gone."""
    entries = _entries(web)
    zips = [found for entry in entries if (found := _zip(entry))]
    if not zips:
        raise web.refusal("the list of releases has changed its form", web.locate(LIST))
    if len(zips) < len(entries):
        warnings.append(
            f"{len(entries) - len(zips):,} of the {len(entries):,} entries in the list of releases "
            "are of a form that fivestar does not know, and are left out."
        )
    years = {found.day[:4] for found in zips if not found.yearly}
    kept = {(z.day, z.name): z for z in zips if not (z.yearly and z.day[:4] in years)}
    return sorted(kept.values())


def within(zips: Iterable[Zip], first: Month, last: Month) -> list[Zip]:
    return [found for found in zips if found.months[0] <= last and first <= found.months[1]]


def _entries(web: Downloader) -> list[Any]:
    """The list has two addresses, and one has been seen to be empty while the other was not."""
    failures = []
    for address in (LIST, f"{LIST}/relative"):
        try:
            reply = web.json(address)
        except Refused as failure:
            failures.append(failure)
            continue
        entries = reply.get("data") if isinstance(reply, dict) else None
        if entries and isinstance(entries, list):
            return entries
        cause = "is empty" if entries == [] or reply == [] else "has changed its form"
        failures.append(web.refusal(f"the list of releases {cause}", web.locate(address)))
    raise failures[0]


def _zip(entry: Any) -> Zip | None:
    if not isinstance(entry, dict) or entry.get("type") not in ("theme", "annual_theme"):
        return None
    if not isinstance(url := entry.get("url"), str) or not url:
        return None
    name, yearly = unquote(url.partition("?")[0].rpartition("/")[2]), entry["type"] != "theme"
    if yearly:
        year = re.search(r"(?<!\d)20\d\d(?!\d)", f"{name} {entry.get('name')} {entry.get('date')}")
        return Zip(f"{year[0]}-12-31", name, url, yearly) if year else None
    for text in (str(entry.get("date")), *re.findall(r"\d{4}-\d\d-\d\d", name)):
        with suppress(ValueError):
            return Zip(cells.day(text).isoformat(), name, url, yearly)
    return None
