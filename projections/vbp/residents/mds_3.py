"""Section 2.3.2: on MDS 3.0, the public long-stay measures succeed the report's."""

from collections.abc import Mapping, Sequence
from datetime import date

import polars as pl

from ....events.months import first_day, month_of, span
from ....events.submissions import quarter_of
from ....events.vbp import MdsMeasure, MdsRate, Year
from ...measures.items import columns
from ...measures.outcomes import Outcome, Quarter, Residents
from ...measures.specifications import Measure, read_test
from ...quality.quarters import last_of
from ...residents.risk import Adjuster, logit_rates

SUCCESSORS: dict[MdsMeasure, str] = {
    "adl_decline": "401",
    "mobility_decline": "451",
    "pressure_ulcers": "479",
    "catheter": "406",
    "restraints": "409",
}
_RESTRAINED = "P0100B P0100C P0100E P0100F P0100G"
# Five-Star no longer scores it, so it is not among those of `fivestar measures`.
_RESTRAINTS = Measure(
    code="409",
    title="Physically restrained",
    source="QM Table 2-23, N027.02",
    sample="long_stay",
    basis="exact",
    needs=_RESTRAINED.split(),
    numerator=read_test({"on": "target", "any": {_RESTRAINED: "2"}}),
    exclusions=[
        read_test(
            {
                "why": "not assessed",
                "on": "target",
                "unless_counted": True,
                "any": {_RESTRAINED: "-"},
            }
        )
    ],
    covariates={},
    model={},
)
SPECIFIED_FROM = date(2023, 10, 1)  # earlier quarters need section G, and an earlier manual


def quarters_of(year: Year) -> list[Quarter]:
    """The calendar quarters that end in the year; none unless all can be worked out."""
    names = {quarter_of(first_day(m)) for m in span(month_of(year.first), month_of(year.last))}
    ended = sorted(name for name in names if last_of(name) in year)
    quarters = list(map(Quarter, ended)) if ended and last_of(ended[0]) >= SPECIFIED_FROM else []
    for quarter in quarters:
        quarter.measures[_RESTRAINTS.code] = _RESTRAINTS
    return quarters


def mds_3_rates(homes: Mapping[str, Residents], year: Year, adjuster: Adjuster) -> list[MdsRate]:
    """For a year that has `quarters_of`, which are pooled."""
    quarters = quarters_of(year)
    counted = [
        (ccn, outcome)
        for ccn, residents in homes.items()
        for records in residents.values()
        for quarter in quarters
        for outcome in quarter.outcomes(records)
        if not outcome.excluded
    ]
    rates = []
    for name, code in SUCCESSORS.items():
        measure = quarters[-1].measures[code]
        able = {ccn for ccn, residents in homes.items() if _has_items(residents, measure)}
        if len(able) < len(homes):
            lacking = f"{len(homes) - len(able):,} of {len(homes):,} homes"
            adjuster.notes.append(f"The records of {lacking} lack an item of measure {code}.")
        own = [(ccn, each) for ccn, each in counted if each.measure.code == code and ccn in able]
        cases = adjuster.with_risk(_cases(own, measure), "logistic", list(measure.covariates), name)
        rates += [
            MdsRate(ccn=ccn, date=year.last, measure=name, rate=rate, sample=size, successor=code)
            for ccn, (rate, size) in logit_rates(cases).items()
        ]
    return rates


def _has_items(residents: Residents, measure: Measure) -> bool:
    return all(
        any(name in r.items for own in residents.values() for r in own for name in columns(item))
        for item in measure.needs
    )


def _cases(counted: Sequence[tuple[str, Outcome]], measure: Measure) -> pl.DataFrame:
    rows = [
        {"ccn": ccn, "outcome": int(bool(each.findings)), "exposure": 1, **each.covariates()}
        for ccn, each in counted
    ]
    numbers = dict.fromkeys(("outcome", "exposure", *measure.covariates), pl.Int64)
    cases = pl.DataFrame(rows, pl.Schema({"ccn": pl.String, **numbers}))
    # The fit guards against rare findings only where it knows them for yes or no.
    flags = [name for name in measure.covariates if cases[name].is_in([0, 1]).all()]
    return cases.with_columns(pl.col(flags).cast(pl.Boolean))
