"""Scoring from Five-Star's figures where the report's own measures are lacking.

A stand-in is another measure, so it is never ranked against the report's own: in each group of
measures a whole state uses one or the other, whichever more of its homes have.
"""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from ...events.vbp import Year
from .facts import Home, State
from .figures import CASE_MIX_RN, CASE_MIX_TOTAL
from .measures import HOSPITAL_RATES, HOURS, LONG_STAY_MDS, SHORT_STAY_MDS, Figure, Reading
from .outcomes import ALL, shared_out
from .ranking import mean
from .rules import Rules

Readings: TypeAlias = dict[str, dict[str, Reading]]  # by home and measure
Figures: TypeAlias = Mapping[str, Mapping[str, Figure]]


def with_stand_ins(
    own: Readings, homes: Sequence[Home], year: Year, has_case_mix: bool, rules: Rules
) -> Readings:
    figures = {home.ccn: home.figures.get(year.year, {}) for home in homes}

    def are_needed(codes: Collection[str]) -> bool:
        standing_in = sum(any(code in each for code in codes) for each in figures.values())
        measured = sum(any(_counts(each[code]) for code in codes) for each in own.values())
        return standing_in > measured

    parts = []
    if are_needed(HOURS):
        parts.append(_hours(figures, figures, rules))
    elif not has_case_mix and any(CASE_MIX_TOTAL in each for each in figures.values()):
        parts.append(_hours(_payroll_hours(own), figures, rules))
    if are_needed(["turnover"]):
        points = rules.points.turnover
        parts.append(
            {ccn: {"turnover": _of(each.get("turnover"), points)} for ccn, each in figures.items()}
        )
    if are_needed(HOSPITAL_RATES):
        parts.append({ccn: _hospital(each, rules) for ccn, each in figures.items()})
    if are_needed(ALL):
        parts.append(_outcomes(figures, rules))
    return {
        ccn: readings | {code: new for part in parts for code, new in part[ccn].items()}
        for ccn, readings in own.items()
    }


def resident_days(state: State, home: Home, year: Year) -> int | None:
    """In place of Medicare days. A home that was enrolled with no census takes the state's mean."""
    known = mean(Fraction(each.residents) for each in state.homes if each.residents is not None)
    residents = known if home.residents is None else Fraction(home.residents)
    return None if residents is None else round(residents * ((year.last - year.first).days + 1))


def _counts(reading: Reading) -> bool:
    return reading.value is not None and reading.available > 0


def _of(figure: Figure | None, available: Fraction) -> Reading:
    return Reading(figure.value if figure else None, available, stand_in=figure)


def _payroll_hours(own: Readings) -> Figures:
    return {
        ccn: {c: Figure(v, "payroll hours", ()) for c in HOURS if (v := each[c].value) is not None}
        for ccn, each in own.items()
    }


def _hours(reported: Figures, figures: Figures, rules: Rules) -> Readings:
    """As in section 2.1.3. The ledger has case-mix hours for RNs and for all nurses together, so
    licensed staff and aides each take their share of the latter, as the state's homes report it."""
    averages = {code: _mean(reported, code) for code in HOURS}
    total = averages["licensed_hours"] + averages["aide_hours"]
    found: Readings = {ccn: {} for ccn in reported}
    for code, average in averages.items():
        basis = CASE_MIX_RN if code == "rn_hours" else CASE_MIX_TOTAL
        share = average / total if total and basis == CASE_MIX_TOTAL else 1
        usual = _mean(figures, basis)
        for ccn, each in reported.items():
            figure, mix = each.get(code), figures[ccn].get(basis)
            if figure and (expected := (mix.value if mix else usual) * share):
                whose = "the home's" if mix else "the state's"
                working = (
                    f"{figure.source} of {float(figure.value):.3f} / {float(expected):.3f} for "
                    f"{whose} Five-Star case mix x the state's mean of {float(average):.3f}"
                )
                events = tuple(sorted({*figure.events, *(mix.events if mix else ())}))
                figure = Figure(figure.value / expected * average, working, events)
            found[ccn][code] = _of(figure, getattr(rules.points, code))
    return found


def _mean(figures: Figures, code: str) -> Fraction:
    return mean(each[code].value for each in figures.values() if code in each) or Fraction(0)


def _hospital(figures: Mapping[str, Figure], rules: Rules) -> dict[str, Reading]:
    """CMS publishes no days to weigh the two rates by, so those that a home has share evenly."""
    given = [code for code in HOSPITAL_RATES if code in figures] or list(HOSPITAL_RATES)
    each = rules.points.hospitalizations / len(given)
    return {code: _of(figures.get(code), each * (code in given)) for code in HOSPITAL_RATES}


def _outcomes(figures: Figures, rules: Rules) -> Readings:
    rates = {ccn: {c: each[c].value for c in ALL if c in each} for ccn, each in figures.items()}
    held = {code for each in rates.values() for code in each}
    groups = [[c for c in group if c in held] for group in (LONG_STAY_MDS, SHORT_STAY_MDS)]

    def marked(ccn: str, code: str, reading: Reading) -> Reading:
        if reading.value is None:
            return reading
        imputed = Figure(reading.value, "the state's mean of the stand-in", ())
        return reading._replace(stand_in=figures[ccn].get(code, imputed))

    return {
        ccn: {code: marked(ccn, code, reading) for code, reading in each.items()}
        for ccn, each in shared_out(rates, groups, rules.points.mds).items()
    }
