"""A home's rates, and the residents behind them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from statistics import fmean
from typing import NamedTuple

from ...events.readers.mds_records.record import ENTRY
from ..residents import adjustment
from ..residents.streams import Dated, in_order
from .items import columns, located
from .outcomes import Outcome, Quarter, Residents
from .specifications import Measure

Models = Mapping[str, Mapping[str, float]]  # by measure, laid over what is shipped
DOUBT = 2  # assumed: what cannot be worked out leaves the odds between half and double
QUIET = timedelta(31)  # a home that has no record for so long has not given them all


class Rate(NamedTuple):
    """Rates are percentages, as CMS publishes them."""

    ccn: str
    measure: str
    numerator: int
    denominator: int
    observed: Decimal | None
    adjusted: Decimal | None
    basis: str  # exact, adjusted, observed, lower_bound, estimate, partial or no_items
    expected: Decimal | None
    low: Decimal | None  # where CMS's own figure may lie
    high: Decimal | None
    excluded: int
    quarter: str
    title: str


class Counted(NamedTuple):
    """A resident in a numerator. Never for the ledger."""

    ccn: str
    measure: str
    resident: str
    assessment: str  # target dates
    items: str
    drops_out: str
    file: str
    line: int


class Measured(NamedTuple):
    rates: list[Rate]
    residents: list[Counted]
    notes: list[str]
    exclusions: dict[str, dict[str, dict[str, int]]]  # by home, measure and reason


def measure_homes(
    homes: Mapping[str, Residents], quarter: Quarter, models: Models, listed: bool = False
) -> Measured:
    found = Measured([], [], [], {})
    for ccn, residents in homes.items():
        streams = [in_order(records) for records in residents.values()]
        outcomes: dict[str, list[Outcome]] = {code: [] for code in quarter.measures}
        for stream in streams:
            for outcome in quarter.outcomes_of(stream):
                outcomes[outcome.measure.code].append(outcome)
        gaps = _gaps(streams, quarter)
        found.notes.extend(f"{ccn}: {gap}." for gap in dict.fromkeys(gaps.values()))
        found.exclusions[ccn] = {}
        for code, own in outcomes.items():
            measure = quarter.measures[code]
            measure = measure._replace(model={**measure.model, **models.get(code, {})})
            lacking = [item for item in measure.needs if own and not _has(streams, item)]
            doubt = "no_items" if lacking else "partial" if measure.sample in gaps else ""
            found.rates.append(_rate(ccn, quarter.name, measure, own, doubt))
            found.exclusions[ccn][code] = dict(Counter(o.excluded for o in own if o.excluded))
            if lacking:
                found.notes.append(f"{ccn}: no record has {', '.join(lacking)}, for {code}.")
            if listed:
                found.residents.extend(sorted(_counted(ccn, own, quarter)))
    return found


def _has(streams: Sequence[Sequence[Dated]], item: str) -> bool:
    names = columns(item)
    return any(name in e.record.items for stream in streams for e in stream for name in names)


def _gaps(streams: Sequence[Sequence[Dated]], quarter: Quarter) -> dict[str, str]:
    """For each sample that the records do not cover, why."""
    first, last = min(s[0].day for s in streams), max(s[-1].day for s in streams)
    gaps: dict[str, str] = {}
    # A resident who came before the first record shows that the home is older than the records.
    if any(s[0].tracking != ENTRY and (s[0].record.day("A1600") or first) < first for s in streams):
        look_back = quarter.firsts["long_stay"] - timedelta(quarter.windows.look_back)
        needed: dict[str, date] = quarter.firsts | {"long_stay": look_back}
        why = f"the records start on {first}, and the measures look back to {min(needed.values())}"
        gaps = {sample: why for sample, day in needed.items() if first > day + QUIET}
    # A quiet month means little in a very small home.
    is_busy = len({stream[-1].day for stream in streams}) >= 20
    if last < (quarter.last - QUIET if is_busy else quarter.firsts["long_stay"]):
        gaps = dict.fromkeys(quarter.firsts, f"the records end on {last}, before {quarter.last}")
    return gaps


def _rate(ccn: str, quarter: str, measure: Measure, own: Sequence[Outcome], doubt: str) -> Rate:
    kept = [outcome for outcome in own if not outcome.excluded]
    numerator, basis = sum(bool(outcome.findings) for outcome in kept), measure.basis
    observed = expected = adjusted = low = high = None
    if kept and doubt != "no_items":
        observed = numerator / len(kept)
        low = sum(bool(o.findings) and o.is_sure for o in kept) / len(kept)
        high = sum(bool(o.findings) or not o.is_sure for o in kept) / len(kept)
        if model := measure.model:
            weights = {name: model[name] for name in measure.covariates}
            chances = (
                adjustment.expected(model["intercept"], weights, o.covariates()) for o in kept
            )
            expected = fmean(chances)
            if "national" in model:
                adjusted = adjustment.by_logit(observed, expected, model["national"] / 100)
                basis, low, high = "adjusted", adjusted, adjusted
        if basis == "observed" or doubt:
            low, high = _odds_times(low, 1 / DOUBT), _odds_times(high, DOUBT)
        if basis == "lower_bound":
            high = 1
    rates = (_percent(observed), _percent(adjusted), doubt or basis)
    bounds = (_percent(expected), _percent(low), _percent(high))
    excluded = len(own) - len(kept)
    return Rate(
        ccn, measure.code, numerator, len(kept), *rates, *bounds, excluded, quarter, measure.title
    )


def _odds_times(chance: float, factor: float) -> float:
    return chance * factor / (1 - chance + chance * factor)


def _percent(share: float | None) -> Decimal | None:
    return None if share is None else Decimal(100 * share).quantize(Decimal("1e-6"), ROUND_HALF_UP)


def _counted(ccn: str, outcomes: Sequence[Outcome], quarter: Quarter) -> Iterator[Counted]:
    for outcome in outcomes:
        if not (findings := outcome.findings):
            continue
        record = findings[-1].assessment.record
        name = ", ".join(filter(None, map(record.get, ("A0500C", "A0500A"))))
        days = "; ".join(str(assessment.day) for assessment, _ in findings)
        items = "; ".join(
            " ".join(f"{(at := located(a.record, i))}={a.record.items.get(at, '')}" for i in met)
            for a, met in findings
        )
        yield Counted(
            ccn,
            outcome.measure.code,
            name or record.resident,
            days,
            f"{outcome.detail}: {items}" if outcome.detail else items,
            quarter.drops_out(outcome),
            record.file,
            record.line,
        )
