"""An event's contents in a line."""

from typing import TYPE_CHECKING, Any

import orjson

from ...projections.causes import listing

if TYPE_CHECKING:
    from ...ledger.store.ingests import Ingest

TOLD = (
    "shifts",
    "census",
    "residents",
    "type",
    "ccn",
    "date",
    "known_on",
    "origin",
    "covers",
    "cycles",
    "standard_dates",
    "toml",
    "homes",
    "kept",
)


def gist(body: str) -> str:
    """All but what is told elsewhere, or is too long to tell."""
    try:
        event = orjson.loads(body)
        told = [f"{name} {_plain(value)}" for name, value in event.items() if name not in TOLD]
    except (ValueError, AttributeError):
        return "DAMAGED; run `fivestar verify`"
    return ", ".join(told) or ("listed in the release" if "covers" in event else "")


def contents(ingest: "Ingest") -> str:
    if ingest.undoes:
        return f"the undo of the ingest of event {ingest.undoes}"
    files = listing(list(ingest.files), most=4)
    months = list(ingest.releases)
    return f"CMS's release of {listing(months)} ({files})" if months else files


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return "(" + ", ".join(f"{k} {_plain(v)}" for k, v in value.items()) + ")"
    return ", ".join(map(_plain, value)) if isinstance(value, list) else str(value)
