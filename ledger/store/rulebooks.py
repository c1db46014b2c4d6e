"""The rule files that the ledger has been folded with, and how two sets of them differ."""

import hashlib
import json
import sqlite3
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from ...events.months import Month
from ...events.readers.toml import parse
from ...projections.rules import rules_digest, shipped_texts
from .aside import Aside

RULES = Aside("rules", "digest TEXT, name TEXT, toml TEXT, PRIMARY KEY (digest, name)")

# By rule: each month in which it was set, and a digest of its value from then.
Outline: TypeAlias = dict[str, dict[Month, str]]


def keep_shipped(db: sqlite3.Connection) -> None:
    for name, toml in shipped_texts().items():
        RULES.put(db, rules_digest(), name, toml)


def kept(db: sqlite3.Connection, digest: str) -> dict[str, str] | None:
    """The files that have this digest, or this start of one, if they are here and unaltered."""
    if digest and rules_digest().startswith(digest):
        return shipped_texts()
    rows = RULES.rows(db, "substr(digest, 1, ?) = ?", [len(digest), digest])
    texts = {name: str(toml) for _, name, toml in rows}
    return texts if digest and texts and digest_of(texts).startswith(digest) else None


def digest_of(texts: Mapping[str, str]) -> str:
    return hashlib.sha256("".join(text for _, text in sorted(texts.items())).encode()).hexdigest()


def first_release() -> dict[str, Any]:
    """Its `digest` and `outline`, as fivestar 0.1 kept no rules in its ledgers."""
    return parse(Path(__file__).with_name("rules-0.1.toml").read_text(encoding="utf-8"))


def differing(db: sqlite3.Connection, digest: str, months: Collection[Month]) -> list[str] | None:
    """The rules that are no longer as under a digest, in any of these months; None if unknown."""
    if texts := kept(db, digest):
        old = outline(texts)
    elif digest and (first := first_release())["digest"].startswith(digest):
        old = first["outline"]
    else:
        return None
    new = outline(shipped_texts())
    return [
        rule
        for rule in {**new, **old}
        if any(_at(old.get(rule, {}), month) != _at(new.get(rule, {}), month) for month in months)
    ]


def outline(texts: Mapping[str, str]) -> Outline:
    return {
        f"{section}.{name}": {e["from"]: _digest(e) for e in entries if not e.get("same")}
        for section, toml in texts.items()
        if section != "coverage"
        for name, entries in parse(toml).items()
    }


def _digest(entry: Mapping[str, Any]) -> str:
    if entry.get("value") is None:
        return ""
    value = json.dumps(entry["value"], sort_keys=True, default=str)
    return hashlib.sha256(value.encode()).hexdigest()[:8]


def _at(values: Mapping[Month, str], month: Month) -> str:
    return values.get(max((start for start in values if start <= month), default=""), "")
