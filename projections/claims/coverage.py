"""The dates that each kind of record covers, and the months of a period that it misses."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

import polars as pl

from ...events.months import Month, month_of, span
from ..causes import listing
from .rules import Measure, Rules
from .study import Study

_PLENTY = 5  # records a month, at which an empty month is no accident
_IF_MISSED = {
    "inpatient claims": "admissions then are missed",
    "outpatient claims": "ED visits and observation stays then are missed, so rates may be too low",
    "hospice claims": "nobody is left out for hospice care then",
    "MDS records": "entries and discharges then are missed",
}


class Coverage(NamedTuple):
    kind: str
    first: date | None  # None if there is no such record
    last: date | None
    missed: list[Month]


def coverage(study: Study, rules: Rules) -> list[Coverage]:
    """Short stays need their hospital claims for a run-out after the period, too."""
    extract, (first, last) = study.extract, study.period
    follows = any(tally.measure.stay == "short" for tally in study.tallies)
    run_out = last + timedelta(rules.short_stay.window_days * follows)
    kinds = [
        ("inpatient claims", extract.inpatient.claims, run_out),
        ("outpatient claims", extract.outpatient.claims, run_out),
    ]
    if extract.hospice.claims.height:
        kinds.append(("hospice claims", extract.hospice.claims, last))
    if extract.tracked is not None:
        kinds.append(("MDS records", extract.tracked.select(start="date", end="date"), last))
    return [covered(kind, rows, span(month_of(first), month_of(end))) for kind, rows, end in kinds]


def mistimed(study: Study, measure: Measure, rules: Rules) -> list[str]:
    """The kinds of claim of which there are some, but none in a measure's period or run-out."""
    first, last = study.period
    last += timedelta(rules.short_stay.window_days * (measure.stay == "short"))
    within = ((pl.col("end") >= first) & (pl.col("start") <= last)).any()
    kinds = {"inpatient": study.extract.inpatient, "outpatient": study.extract.outpatient}
    return [
        kind
        for kind, of in kinds.items()
        if of.claims.height and not of.claims.select(within).item()
    ]


def sentences(kinds: list[Coverage]) -> Iterator[str]:
    for kind, first, last, missed in kinds:
        dates = f"The {kind} run from {first} to {last}." if first else f"There are no {kind}."
        so = _IF_MISSED.get(kind, "their costs then are missed")
        warning = f" Warning: they miss {_runs(missed)}; {so}."
        yield dates + warning * bool(missed)


def covered(kind: str, rows: pl.DataFrame, needed: list[Month]) -> Coverage:
    """Of rows with a `start` and an `end`."""
    if rows.is_empty():
        return Coverage(kind, None, None, needed)
    first, last = rows.select(pl.col("start").min(), pl.col("end").max()).row(0)
    months = rows.select(pl.col("start", "end").dt.month_start()).unique().rows()
    held = {month for start, end in months for month in span(month_of(start), month_of(end))}
    if rows.height < _PLENTY * len(held):
        held = set(span(month_of(first), month_of(last))) - _long_gaps(held, needed)
    return Coverage(kind, first, last, [month for month in needed if month not in held])


def _long_gaps(held: set[Month], needed: list[Month]) -> set[Month]:
    """Among few claims, only half a year with none shows that some are missing."""
    gaps = (list(run) for is_held, run in groupby(needed, held.__contains__) if not is_held)
    return {month for gap in gaps if len(gap) >= 6 for month in gap}


def _runs(months: list[Month]) -> str:
    every = span(months[0], months[-1]) if months else []
    runs = (list(run) for missed, run in groupby(every, set(months).__contains__) if missed)
    return listing([f"{run[0]} to {run[-1]}" if run[1:] else run[0] for run in runs], 5)
