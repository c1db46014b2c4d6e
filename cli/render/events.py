"""An event's contents in a line."""

from typing import Any

import orjson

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
)


def gist(body: str) -> str:
    """All but what is told elsewhere, or is too long to tell."""
    event = orjson.loads(body)
    told = [f"{name} {_plain(value)}" for name, value in event.items() if name not in TOLD]
    return ", ".join(told) or ("listed in the release" if "covers" in event else "")


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return "(" + ", ".join(f"{k} {_plain(v)}" for k, v in value.items()) + ")"
    return ", ".join(map(_plain, value)) if isinstance(value, list) else str(value)
