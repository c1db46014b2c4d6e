"""The rulebook: which edition is in force in which month."""

import hashlib
import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ...events.base import Entry
from ...events.editions import OwnEdition
from ...events.errors import Refused
from ...events.months import Month, shift
from ...events.readers.toml import line_of, parse
from .edition import SECTIONS, Edition, Rule
from .schema import BadRule

EARLIEST, FOREVER = "2008-12", "9999-12"  # no refresh came before the first
_FOLDER = Path(__file__).parent


class Rulebook:
    """The editions that ship with fivestar, under any of the user's own."""

    def __init__(self, own: Iterable[Entry[OwnEdition]] = ()) -> None:
        self._own = list(own)

    def find(self, month: Month) -> Edition | None:
        own = tuple(entry for entry in self._own if _within(month, _range_of(entry.event)))
        return _amended(month, own) if own else _shipped(month)

    def edition(self, month: Month) -> Edition:
        if edition := self.find(month):
            return edition
        ranges = [*_read("coverage")["covered"], *(_range_of(entry.event) for entry in self._own)]
        covered = " and ".join(
            f"{span['from']} to {span['until']}" if span.get("until") else f"{span['from']} onward"
            for span in ranges
        )
        raise Refused(f"no edition of the rules covers {month}; they cover {covered}")

    def last_unchanged(self, month: Month) -> Month | None:
        """The last month before the shipped rules next change, if they do."""
        later = [turn for turn in _turns() if turn > month]
        return shift(later[0], -1) if later else None


def check_edition(event: OwnEdition, file: str) -> None:
    """Refuse an edition that would be unsound in any of its months, naming the rule and line."""
    book = Rulebook([Entry(0, event)])
    span = _range_of(event)
    try:
        for month in (event.first, *(turn for turn in _turns() if _within(turn, span))):
            book.edition(month).check()
    except BadRule as error:
        row = re.match(r"row (\d+)", str(error))
        line = line_of(event.toml, error.rule, int(row[1]) if row else 0)
        raise Refused(f"{error.rule}: {error}", file, line) from None


@cache
def rules_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(_FOLDER.glob("*.toml")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def _read(name: str) -> dict[str, Any]:
    return _parse((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


_parse = cache(parse)


@cache
def _turns() -> list[Month]:
    """The months in which a shipped rule changes, or the coverage does."""
    months = {e["from"] for s in SECTIONS for entries in _read(s).values() for e in entries}
    ends = {shift(span["until"], 1) for span in _read("coverage")["covered"] if "until" in span}
    return sorted(months | ends)


@cache
def _shipped(month: Month) -> Edition | None:
    coverage = _read("coverage")
    if not any(_within(month, span) for span in coverage["covered"]):
        return None
    doubts = [i for i, doubt in enumerate(coverage["unconfirmed"]) if _within(month, doubt)]
    return _edition(max(turn for turn in _turns() if turn <= month), tuple(doubts))


@cache
def _edition(month: Month, doubted: tuple[int, ...]) -> Edition:
    doubts = [_read("coverage")["unconfirmed"][index] for index in doubted]
    rules = {}
    for section in SECTIONS:
        for name, entries in _read(section).items():
            if begun := [entry for entry in entries if entry["from"] <= month]:
                entry, key = begun[-1], f"{section}.{name}"
                why = [d["why"] for d in doubts if any(fnmatchcase(key, r) for r in d["rules"])]
                about = (entry["from"], entry["source"], entry.get("change"), *why[:1])
                value = next(e.get("value") for e in reversed(begun) if not e.get("same"))
                rules[key] = Rule(section, name, value, *about)
    return Edition(rules, {doubt["domain"]: doubt["why"] for doubt in doubts})


@lru_cache(256)
def _amended(month: Month, own: tuple[Entry[OwnEdition], ...]) -> Edition:
    shipped = _shipped(month)
    rules = dict(shipped.rules) if shipped else {}
    for seq, event in own:
        source = f'your edition "{event.name}"'
        for section, values in _parse(event.toml).items():
            if section == "edition":
                continue
            if section not in SECTIONS or not isinstance(values, dict):
                raise BadRule(section, f"is not a section: they are {', '.join(SECTIONS)}")
            for name, written in values.items():
                value = None if written == "none" else written
                rule = Rule(section, name, value, event.first, source, source, event=seq)
                if rule.key not in rules or rules[rule.key].value != value:
                    rules[rule.key] = rule
    doubted = {rule.unconfirmed for rule in rules.values()}
    caveats = shipped.caveats if shipped else {}
    return Edition(rules, {domain: why for domain, why in caveats.items() if why in doubted})


def _range_of(event: OwnEdition) -> dict[str, Any]:
    return {"from": event.first, "until": event.last}


def _within(month: Month, span: dict[str, Any]) -> bool:
    return bool(span["from"] <= month <= (span.get("until") or FOREVER))
