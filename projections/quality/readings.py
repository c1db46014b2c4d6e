"""One measure's value, from a final figure or from its quarters."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from ...events.base import Entry
from ...events.quality import QmRefresh
from ..rules.schema import QualityRules, Stay
from .preview import joined


class Reading(NamedTuple):
    value: Decimal | None  # in CMS's published units
    adequate: bool
    cases: int | None  # None where CMS does not say
    event: int
    bounds: tuple[Decimal, Decimal] | None = None  # of a preview


def read(
    sources: Mapping[str, Entry[QmRefresh]], name: str, stay: Stay, rules: QualityRules
) -> Reading | None:
    """None if the ledger has nothing on the measure, not even that it had too few cases."""
    code, entry = name, sources.get(name)
    for other in rules.measures[name].codes:
        if (found := sources.get(other)) and (not entry or _order(found) > _order(entry)):
            code, entry = other, found
    if not entry:
        return None
    seq, event = entry
    if code not in event.quarters:
        value = event.values[code]
        return Reading(value, value is not None, None, seq)
    if event.preview:
        own = sum({s.quarter: s.denominator for s in event.quarters[code]}.values())
        if code not in event.values and own < rules.minimum_cases[stay]:
            return Reading(None, False, None, seq)
        value, low, high = joined(event, code)
        return Reading(value, True, None, seq, (low, high))
    samples = event.quarters[code][-rules.quarters :]
    cases = sum(sample.denominator for sample in samples)
    total = sum((s.value * s.denominator for s in samples if s.value), Decimal(0))
    return Reading(total / cases if cases else None, cases >= rules.minimum_cases[stay], cases, seq)


def _order(entry: Entry[QmRefresh]) -> tuple[object, int]:
    return entry.event.known_on, entry.seq
