"""The quality measure values that are current at a refresh."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from ...events.base import Entry
from ...events.months import Month, quarter_start, refresh_of
from ...events.quality import MEASURE_TABLES, QmRefresh
from ..facts.context import Context
from ..facts.penalties import penalty
from ..facts.record import Record
from ..rules import Edition


class Sanction(NamedTuple):
    """What a schizophrenia-coding audit does this month."""

    effect: str  # one_star, suppressed, or minimum (points for the antipsychotic measure)
    lifts: Month
    event: int


class QualityInputs(NamedTuple):
    """Equal inputs give equal scores, so a home is scored again only when these change."""

    sources: Mapping[str, Entry[QmRefresh]]
    averages: Mapping[str, Decimal]  # the state's, by code or name
    quintiles: Mapping[str, tuple[Decimal, ...]]
    state: str
    sanction: Sanction | None = None
    unvalidated: bool = False  # CMS set the stars itself after an audit


def gather(record: Record, context: Context, edition: Edition) -> QualityInputs:
    entry = context.averages(record.state)
    averages = entry.event.values if entry else {}
    quintiles: Mapping[str, tuple[Decimal, ...]] = {}
    if population := context.population:
        averages = population.averages.get(record.state, {}) | averages
        quintiles = population.quintiles.get(record.state, {})
    star = record.last_release.get("quality")
    return QualityInputs(
        _current(record) if star and star.event.quality else record.quality.sources,
        averages,
        quintiles,
        record.state,
        _sanction(record, context.month, edition) if record.audits else None,
        bool(star and star.event.quality_unvalidated),
    )


def _current(record: Record) -> Mapping[str, Entry[QmRefresh]]:
    """Values of an earlier quarter are out of date once CMS has rated a later one."""
    quarter = quarter_start(record.last_covered("quality"))
    lapsed = [t for t in ("mds", "claims", "qrp") if "" < record.last_covered(t) < quarter]
    if not lapsed and not record.quality.typed:
        return record.quality.sources
    return {
        code: entry
        for code, entry in record.quality.sources.items()
        if refresh_of(entry.event.known_on) >= quarter
        or (entry.event.origin == "release" and entry.event.table not in lapsed)
        or record.last_covered(MEASURE_TABLES.get(code, "")) >= quarter
    }


def _sanction(record: Record, month: Month, edition: Edition) -> Sanction | None:
    if not (terms := edition.quality.audit):
        return None
    if found := penalty(record.audits, "schizophrenia", month, terms.rating_months):
        (seq, audit), lifts = found
        return Sanction("suppressed" if audit.outcome == "admitted" else "one_star", lifts, seq)
    failed = [entry for entry in record.audits if entry.event.outcome != "admitted"]
    after = terms.measure_months - terms.rating_months
    found = penalty(failed, "schizophrenia", month, terms.rating_months, after)
    if not found:
        return None
    entry, lifts = found
    return Sanction("minimum", lifts, entry.seq)
