"""The rulebook: which edition is in force in which month."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache

from ...events.base import Entry
from ...events.editions import OwnEdition
from ...events.errors import Refused
from ...events.months import Month, shift
from ...events.readers.toml import line_of, parse
from .edition import SECTIONS, Edition, Rule, Standing
from .schema import BadRule
from .shipped import RuleFiles, Table, edition_of, rule_files, within

EARLIEST = "2008-12"  # no refresh came before it
# The first release had no rules for these months, so an edition that covered them stood alone.
ONCE_UNCOVERED = {"from": "2012-04", "until": "2019-09"}
YOUR_OWN = "it is from your own edition"

_parse = cache(parse)


class Rulebook:
    """The editions that ship with fivestar, under any of the user's own.

    `shipped` puts the rule files of another release in place of this one's.
    """

    def __init__(
        self, own: Iterable[Entry[OwnEdition]] = (), shipped: Mapping[str, str] | None = None
    ) -> None:
        self._own, self._shipped = list(own), shipped

    @property
    def _files(self) -> RuleFiles:
        return rule_files(self._shipped)

    def find(self, month: Month) -> Edition | None:
        own = tuple(entry for entry in self._own if within(month, _range_of(entry.event)))
        return _amended(self._files, month, own) if own else self._files.edition(month)

    def edition(self, month: Month) -> Edition:
        if edition := self.find(month):
            return edition
        ranges = [*self._files.covered, *(_range_of(entry.event) for entry in self._own)]
        covered = " and ".join(
            f"{span['from']} to {span['until']}" if span.get("until") else f"{span['from']} onward"
            for span in ranges
        )
        raise Refused(f"no edition of the rules covers {month}; they cover {covered}")

    def last_unchanged(self, month: Month) -> Month | None:
        """The last month before the shipped rules next change, if they do."""
        later = [turn for turn in self._files.turns if turn > month]
        return shift(later[0], -1) if later else None


def check_edition(event: OwnEdition, file: str) -> None:
    """Refuse an edition that would be unsound in any of its months, naming the rule and line."""
    book = Rulebook([Entry(0, event)])
    turns = [turn for turn in rule_files().turns if within(turn, _range_of(event))]
    try:
        for month in (event.first, *turns):
            book.edition(month).check()
    except BadRule as error:
        row = re.match(r"row (\d+)", str(error))
        line = line_of(event.toml, error.rule, int(row[1]) if row else 0)
        raise Refused(f"{error.rule}: {error}", file, line) from None


@lru_cache(256)
def _amended(files: RuleFiles, month: Month, own: tuple[Entry[OwnEdition], ...]) -> Edition:
    shipped = files.edition(month)
    rules = dict(shipped.rules) if shipped else {}
    given = [rule for entry in own for rule in _own_rules(entry)]
    if within(month, ONCE_UNCOVERED) and _is_whole(given):
        rules = {rule.key: rules[rule.key] for rule in given if rule.key in rules}
    for rule in given:
        if rule.key not in rules or rules[rule.key].value != rule.value:
            rules[rule.key] = rule
    return edition_of(rules.values(), files.doubts(month))


def _is_whole(rules: Iterable[Rule]) -> bool:
    try:
        edition_of(rules, []).check()
    except BadRule:
        return False
    return True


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


def _range_of(event: OwnEdition) -> Table:
    return {"from": event.first, "until": event.last}
