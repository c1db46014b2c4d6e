"""MDS measures, and the residents behind them, for the terminal."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import TYPE_CHECKING

from ..terminal import say, table

if TYPE_CHECKING:
    from ...projections.measures.rates import Counted, Rate

BASES = {
    "exact": "by CMS's manual, from these records alone.",
    "adjusted": "risk-adjusted as CMS does it, with the coefficients shipped or supplied.",
    "observed": "CMS scores a risk-adjusted rate, which may be higher or lower. That needs CMS's "
    "coefficients and national mean: see --coefficients.",
    "lower_bound": "CMS also counts antipsychotics that it finds in claims, and checks exclusions "
    "against them, so its rate is likely to be higher.",
    "estimate": "the expected score's model is second-hand, and an activity that has no level "
    "counts as dependent, where CMS imputes one. Without --hcc, only ticked diagnoses count.",
    "partial": "the records lack some of the time, or of the items, that the measure looks at.",
    "no_items": "the records lack the measure's items, so there is no rate.",
}


def basis_notes(rates: Sequence["Rate"]) -> list[str]:
    used = {rate.basis for rate in rates}
    return [f"{basis}: {meaning}" for basis, meaning in BASES.items() if basis in used]


def print_rates(rates: Sequence["Rate"]) -> None:
    for (ccn, quarter), own in groupby(rates, lambda rate: (rate.ccn, rate.quarter)):
        say(f"{ccn}: quality measures from MDS records, {quarter}, in percent")
        rows = [
            [
                r.measure,
                r.title,
                r.numerator,
                r.denominator,
                *_shown(r.observed, r.adjusted),
                r.basis,
            ]
            for r in own
        ]
        table(["Code", "Measure", "Count", "Of", "Observed", "Adjusted", "Basis"], rows, flex=1)
        print()


def print_residents(residents: Sequence["Counted"], rates: Sequence["Rate"]) -> None:
    titles = {rate.measure: rate.title for rate in rates}
    for (ccn, code), own in groupby(residents, lambda each: (each.ccn, each.measure)):
        say(f"{ccn}: {code}, {titles[code]}")
        rows = [[r.resident, r.assessment.split("; ")[-1], r.drops_out, r.items] for r in own]
        table(["Resident", "Assessed", "Drops out", "Items"], rows, indent=2)
        print()


def _shown(*rates: Decimal | None) -> list[str | None]:
    return [None if rate is None else f"{rate:.2f}" for rate in rates]
