"""The rule files that ship with fivestar, and the edition that they give for each month."""

import hashlib
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeAlias

from ...events.months import Month, shift
from ...events.readers.toml import parse
from .edition import CONFIRMED, DOMAIN_SECTIONS, SECTIONS, Edition, Rule

FOREVER = "9999-12"
UNCONFIRMED = {
    "second-hand": "it was not read in a CMS document",
    "estimated": "it is inferred, and was not read in a CMS document",
}

Table: TypeAlias = dict[str, Any]


class RuleFiles:
    """One release's files, by name without `.toml`."""

    def __init__(self, texts: Mapping[str, str]) -> None:
        self._files = {name: parse(text) for name, text in texts.items()}
        self.covered: list[Table] = self._files["coverage"]["covered"]
        self.edition = cache(self._edition_of)
        self._since = cache(self._edition_since)

    @cached_property
    def turns(self) -> list[Month]:
        """The months in which a rule changes, or the coverage does."""
        rules = [entries for section in SECTIONS for entries in self._files[section].values()]
        ends = {shift(span["until"], 1) for span in self.covered if "until" in span}
        return sorted({entry["from"] for entries in rules for entry in entries} | ends)

    def doubts(self, month: Month) -> list[Table]:
        return [doubt for doubt in self._files["coverage"]["unconfirmed"] if within(month, doubt)]

    def _edition_of(self, month: Month) -> Edition | None:
        if not any(within(month, span) for span in self.covered):
            return None
        # Months with the same rules and doubts share one edition.
        doubts = self._files["coverage"]["unconfirmed"]
        ends = [shift(doubt["until"], 1) for doubt in doubts if "until" in doubt]
        starts = (*self.turns, *ends, *(doubt["from"] for doubt in doubts))
        return self._since(max(start for start in starts if start <= month))

    def _edition_since(self, month: Month) -> Edition:
        doubts = self.doubts(month)
        rules = [
            _rule(section, name, begun, doubts)
            for section in SECTIONS
            for name, entries in self._files[section].items()
            if (begun := [entry for entry in entries if entry["from"] <= month])
        ]
        return edition_of(rules, doubts)


@cache
def shipped_texts() -> dict[str, str]:
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}


@cache
def rules_digest() -> str:
    return hashlib.sha256("".join(shipped_texts().values()).encode()).hexdigest()


def rule_files(texts: Mapping[str, str] | None = None) -> RuleFiles:
    """This release's, or those of another that a ledger has kept."""
    return _rule_files(tuple(sorted((texts or shipped_texts()).items())))


@cache
def _rule_files(texts: tuple[tuple[str, str], ...]) -> RuleFiles:
    return RuleFiles(dict(texts))


def within(month: Month, span: Table) -> bool:
    return bool(span["from"] <= month <= (span.get("until") or FOREVER))


def edition_of(rules: Iterable[Rule], doubts: list[Table]) -> Edition:
    """A domain's caveat tells what was fitted, and each doubt of which a rule is as shipped."""
    by_key = {rule.key: rule for rule in rules}
    shipped = [rule for rule in by_key.values() if rule.event is None and rule.value is not None]
    fitted = [rule for rule in by_key.values() if rule.fitted_on and rule.section != "overall"]
    caveats = {}
    for domain, sections in DOMAIN_SECTIONS.items():
        reasons = [rule.unconfirmed for rule in fitted if rule.section in sections]
        reasons += [
            doubt["why"]
            for doubt in doubts
            if doubt["domain"] == domain and any(_names(doubt, rule) for rule in shipped)
        ]
        if reasons:
            caveats[domain] = "; ".join(dict.fromkeys(filter(None, reasons)))
    return Edition(by_key, caveats)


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


def _names(doubt: Table, rule: Rule) -> bool:
    return any(fnmatchcase(rule.key, pattern) for pattern in doubt["rules"])
