"""Where CMS's staffing or quality star stands in: for missing inputs, or an estimate."""

from collections.abc import Iterable
from datetime import date
from typing import TypeVar

from ..facts.record import Record
from ..quality.score import QualityScore, StayScore
from ..rules.schema import QualityRules, Stay
from ..staffing.score import StaffingScore

Starred = TypeVar("Starred", StaffingScore, QualityScore, StayScore)


def with_cms_staffing(ours: StaffingScore, record: Record) -> StaffingScore:
    if ours.basis != "estimated":
        return _carried(ours, record, "staffing")
    known = [ours.inputs.hours.known_on] if ours.inputs.hours else []
    return _within(ours, ours.low, ours.high, _standing(record, "staffing", known))


def with_cms_quality(ours: QualityScore, record: Record, rules: QualityRules) -> QualityScore:
    if ours.basis == "computed":
        return ours
    known = [entry.event.known_on for entry in record.quality.sources.values()]
    if any(entry.event.preview for entry in record.quality.sources.values()):
        known = [date.max]  # CMS has yet to score the home's own quarter

    def stay(name: Stay) -> StayScore:
        scored: StayScore = getattr(ours, name)
        if scored.basis != "estimated":
            return _carried(scored, record, name)
        low, high = map(rules.stars_for(name).award, (scored.low, scored.high))
        return _within(scored, low, high, _standing(record, name, known))

    whole = _within(ours, ours.low, ours.high, _standing(record, "quality", known))
    return _carried(whole, record, "quality")._replace(
        long_stay=stay("long_stay"), short_stay=stay("short_stay")
    )


def _carried(ours: Starred, record: Record, star: str) -> Starred:
    """CMS's last word on a star, where the inputs for one of our own are missing."""
    entry = record.last_release.get(star)
    if ours.basis or not entry or not (stars := getattr(entry.event, star)):
        return ours
    return ours._replace(basis="published", stars=stars, events=(entry.seq,))


def _within(ours: Starred, low: int | None, high: int | None, cms: int | None) -> Starred:
    return ours._replace(stars=cms) if cms and low and high and low <= cms <= high else ours


def _standing(record: Record, star: str, known: Iterable[date]) -> int | None:
    """CMS's last star, unless most of the figures have come since."""
    if not (entry := record.last_release.get(star)):
        return None
    newer = [day > entry.event.known_on for day in known]
    return None if 2 * sum(newer) > len(newer) else getattr(entry.event, star)
