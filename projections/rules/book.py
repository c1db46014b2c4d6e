"""The rulebook: which edition is in force in which month."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeAlias

from ...events.base import Entry
from ...events.editions import OwnEdition
from ...events.errors import Refused
from ...events.months import Month, shift
from ...events.readers.toml import line_of, parse
from .edition import CONFIRMED, DOMAIN_SECTIONS, SECTIONS, Edition, Rule, Standing
from .schema import BadRule

EARLIEST, FOREVER = "2008-12", "9999-12"  # no refresh came before the first
UNCONFIRMED = {
    "second-hand": "it was not read in a CMS document",
    "estimated": "it is inferred, and was not read in a CMS document",
}
YOUR_OWN = "it is from your own edition"
_FOLDER = Path(__file__).parent

Table: TypeAlias = dict[str, Any]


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
def _read(name: str) -> Table:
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
    rules = [
        _rule(section, name, begun, doubts)
        for section in SECTIONS
        for name, entries in _read(section).items()
        if (begun := [entry for entry in entries if entry["from"] <= month])
    ]
    return Edition({rule.key: rule for rule in rules}, _caveats(rules, doubts))


def _rule(section: str, name: str, begun: list[Table], doubts: list[Table]) -> Rule:
    """From its entries so far: the last says where it stands, and may keep an earlier value."""
    entry = begun[-1]
    value = next(e.get("value") for e in reversed(begun) if not e.get("same"))
    rule = Rule(section, name, value, entry["from"], entry["source"], entry.get("change"))
    standing = entry.get("standing", "guide")
    why = UNCONFIRMED.get(standing)
    if doubt := next((doubt for doubt in doubts if _names(doubt, rule)), None):
        why = doubt["why"]
        if standing in CONFIRMED:
            standing = doubt.get("standing", "estimated")
    return rule._replace(standing=standing, unconfirmed=why)


@lru_cache(256)
def _amended(month: Month, own: tuple[Entry[OwnEdition], ...]) -> Edition:
    shipped = _shipped(month)
    rules = dict(shipped.rules) if shipped else {}
    for entry in own:
        for rule in _own_rules(entry):
            if rule.key not in rules or rules[rule.key].value != rule.value:
                rules[rule.key] = rule
    doubts = [doubt for doubt in _read("coverage")["unconfirmed"] if _within(month, doubt)]
    return Edition(rules, _caveats(list(rules.values()), doubts))


def _own_rules(entry: Entry[OwnEdition]) -> Iterator[Rule]:
    seq, event = entry
    tables, source = _parse(event.toml), f'your edition "{event.name}"'
    fitted_on = tables.get("edition", {}).get("fitted_on")
    standing: Standing = "estimated" if fitted_on else "second-hand"
    why = f"some tables were fitted to CMS's release of {fitted_on}" if fitted_on else YOUR_OWN
    for section, values in tables.items():
        if section == "edition":
            continue
        if section not in SECTIONS or not isinstance(values, dict):
            raise BadRule(section, f"is not a section: they are {', '.join(SECTIONS)}")
        for name, written in values.items():
            rule = Rule(section, name, None if written == "none" else written, event.first, source)
            yield rule._replace(
                change=source, unconfirmed=why, event=seq, standing=standing, fitted_on=fitted_on
            )


def _caveats(rules: list[Rule], doubts: list[Table]) -> dict[str, str]:
    """By domain: what was fitted, and each doubt of which a rule is still as shipped."""
    caveats = {}
    shipped = [rule for rule in rules if rule.event is None and rule.value is not None]
    for domain, sections in DOMAIN_SECTIONS.items():
        reasons = [
            rule.unconfirmed
            for rule in rules
            if rule.fitted_on and rule.section in sections and domain != "overall"
        ]
        reasons += [
            doubt["why"]
            for doubt in doubts
            if doubt["domain"] == domain and any(_names(doubt, rule) for rule in shipped)
        ]
        if reasons:
            caveats[domain] = "; ".join(dict.fromkeys(filter(None, reasons)))
    return caveats


def _names(doubt: Table, rule: Rule) -> bool:
    return any(fnmatchcase(rule.key, pattern) for pattern in doubt["rules"])


def _range_of(event: OwnEdition) -> Table:
    return {"from": event.first, "until": event.last}


def _within(month: Month, span: Table) -> bool:
    return bool(span["from"] <= month <= (span.get("until") or FOREVER))
