"""MDS 2.0 assessments to each home's rates for a year."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import polars as pl

from ....events.readers.vbp.assessments import Assessment
from ....events.vbp import MdsRate, Year
from ...residents.risk import Adjuster, logit_rates
from ..measures import LONG_STAY_MDS
from ..rules import Mds
from .specifications import SPECIFICATIONS, Specification

FIVE_DAY, FOURTEEN_DAY = 1, 7  # AA8b


class Pair(NamedTuple):
    target: Assessment
    prior: Assessment | None


def mds_rates(
    assessments: Iterable[Assessment], year: Year, rules: Mds, adjuster: Adjuster
) -> list[MdsRate]:
    residents = _by_resident(assessments)
    long = [pair for own in residents for pair in long_stay_pairs(own, year, rules)]
    short = [pair for own in residents for pair in short_stay_pairs(own, year, rules)]
    rates = []
    for code, specification in SPECIFICATIONS.items():
        cases = _cases(long if code in LONG_STAY_MDS else short, specification, rules)
        cases = adjuster.with_risk(cases, "logistic", list(specification.covariates), code)
        rates += [
            MdsRate(ccn=ccn, date=year.last, measure=code, rate=rate, sample=sample)
            for ccn, (rate, sample) in logit_rates(cases).items()
        ]
    return rates


def long_stay_pairs(own: Sequence[Assessment], year: Year, rules: Mds) -> Iterator[Pair]:
    """A resident's last assessment in each quarter of the year, and the one before it."""
    valid = [each for each in own if each.AA8a in rules.reasons]
    targets = {
        ((a.date.year - year.first.year) * 12 + a.date.month - year.first.month) // 3: a
        for a in valid
        if a.date in year
    }
    for target in targets.values():
        if target.P1ao is None and target.AA8a not in rules.full_reasons:
            full = [a for a in valid if a.AA8a in rules.full_reasons and a.date <= target.date]
            target = target._replace(P1ao=full[-1].P1ao if full else None)
        yield Pair(target, _before(target, valid, rules.prior_days))


def short_stay_pairs(own: Sequence[Assessment], year: Year, rules: Mds) -> Iterator[Pair]:
    five_day = [each for each in own if each.AA8b == FIVE_DAY]
    for target in own:
        if target.AA8b == FOURTEEN_DAY and target.date in year:
            yield Pair(target, _before(target, five_day, rules.five_day_days))


def _before(
    target: Assessment, others: Sequence[Assessment], days: tuple[int, int]
) -> Assessment | None:
    within = (a for a in reversed(others) if days[0] <= (target.date - a.date).days <= days[1])
    return next(within, None)


def _by_resident(assessments: Iterable[Assessment]) -> list[list[Assessment]]:
    """In order of date. A later row for the same day and reasons corrects the earlier."""
    standing = {(a.ccn, a.resident, a.date, a.AA8a or 0, a.AA8b or 0): a for a in assessments}
    residents = defaultdict(list)
    for key in sorted(standing):
        residents[key[:2]].append(standing[key])
    return list(residents.values())


def _cases(pairs: Iterable[Pair], specification: Specification, rules: Mds) -> pl.DataFrame:
    judged = ((pair, specification.outcome(*pair, rules)) for pair in pairs)
    counted = [(pair, outcome) for pair, outcome in judged if outcome is not None]
    columns = {
        "ccn": pl.Series([pair.target.ccn for pair, _ in counted], dtype=pl.String),
        "outcome": pl.Series([int(outcome) for _, outcome in counted], dtype=pl.Int64),
        "exposure": pl.Series([1] * len(counted), dtype=pl.Int64),
    }
    for name, covariate in specification.covariates.items():
        columns[name] = pl.Series([prior and covariate(prior) for (_, prior), _ in counted])
    return pl.DataFrame(columns)
