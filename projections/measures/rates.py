"""A home's rates, and the residents behind them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from ..arithmetic import half_up
from ..residents import adjustment
from ..residents.streams import in_order
from . import coverage, part_a
from .items import located
from .outcomes import Outcome, Quarter, Residents
from .specifications import Measure

Models = Mapping[str, Mapping[str, float]]  # by measure, laid over what is shipped
DOUBT = 2  # assumed: what cannot be worked out leaves the odds between half and double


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
        gaps = coverage.gaps(streams, quarter)
        found.notes.extend(f"{ccn}: {gap}." for gap in dict.fromkeys(gaps.values()))
        found.exclusions[ccn] = {}
        for code, own in outcomes.items():
            measure = quarter.measures[code]
            measure = measure._replace(model={**measure.model, **models.get(code, {})})
            doubt, lacks = _lacks(streams, measure, quarter, bool(own))
            doubt = doubt or ("partial" if measure.sample in gaps else "")
            own = [] if doubt == "no_items" else own
            if lacks and not measure.numerator:  # an unknown risk moves each expected score
                own = [outcome._replace(is_sure=False) for outcome in own]
            found.rates.append(_rate(ccn, quarter.name, measure, own, doubt))
            found.exclusions[ccn][code] = dict(Counter(o.excluded for o in own if o.excluded))
            found.notes.extend(f"{ccn}: {lack}." for lack in lacks)
            if listed:
                found.residents.extend(sorted(_counted(ccn, own, quarter)))
    return found


def _lacks(
    streams: coverage.Streams, measure: Measure, quarter: Quarter, has_cases: bool
) -> tuple[str, list[str]]:
    """The basis that missing items leave a rate, if they change it, and what is missing."""
    code = measure.code
    selecting = part_a.NEEDS if measure.sample == "part_a" else ()
    if items := coverage.lacking(streams, measure.needs if has_cases else selecting):
        return "no_items", [f"no record has {', '.join(items)}, for {code}"]
    if not has_cases:
        return "", []
    deciding, covariates = measure.deciding(), measure.covariates if measure.model else {}
    if not measure.numerator:
        deciding, covariates = [*deciding, *quarter.function.deciding()], quarter.function.tests
    items, unknown = coverage.lacking(streams, deciding), coverage.unknown(streams, covariates)
    notes = [f"no record has {', '.join(items)}, which may change {code}"] if items else []
    if unknown:
        names = ", ".join(unknown[:3]) + (f" and {len(unknown) - 3} more" if unknown[3:] else "")
        notes.append(f"{code} takes as absent the risks that no record has items for: {names}")
    return "partial" if items or (unknown and "national" in measure.model) else "", notes


def _rate(ccn: str, quarter: str, measure: Measure, own: Sequence[Outcome], doubt: str) -> Rate:
    kept = [outcome for outcome in own if not outcome.excluded]
    numerator, basis = sum(bool(outcome.findings) for outcome in kept), measure.basis
    observed = expected = adjusted = low = high = None
    if kept:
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
        if doubt:  # odds of nothing stay nothing, but what is missing may hide a resident
            low, high = min(low, 1 - 1 / len(kept)), max(high, 1 / len(kept))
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
    return None if share is None else half_up(Decimal(100 * share), Decimal("1e-6"))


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
