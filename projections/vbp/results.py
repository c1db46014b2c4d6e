"""A state's year as a whole: scores, awards, the pool, payments, and what was missing."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from ...events.errors import Refused
from ...events.vbp import BASE_YEAR, Expenditures, MdsRate, Year
from ..causes import listing
from .awards import Award, awards_of, payments
from .facts import State
from .figures import refreshes_of
from .hospitalizations import hospital_use
from .measures import DOMAINS, HOSPITAL_RATES, HOURS, LONG_STAY_MDS, SHORT_STAY_MDS
from .money import dollars
from .pool import Pool, pool_of
from .rules import Rules
from .scores import Scorecard
from .staffing import has_unpaired_quarters

_LACKS = {
    "staffing": "no payroll with a census",
    "hospitalizations": "no hospitalization rates",
    "mds": "too few MDS rates",
    "surveys": "no standard survey",
}
_STAND_INS = (
    (HOURS, "hours a day: Five-Star's case mix and, lacking payroll, one quarter's PBJ hours"),
    (["turnover"], "turnover: PBJ's, of all nurses"),
    (HOSPITAL_RATES, "avoidable hospitalizations: Five-Star's rates, which are of all causes"),
    (LONG_STAY_MDS + SHORT_STAY_MDS, "MDS outcomes: Five-Star's measures on MDS 3.0"),
)


class Results(NamedTuple):
    state: State
    year: Year
    rules: Rules
    awards: list[Award]
    notes: list[str]
    pool: Decimal | None = None  # None until it is paid
    working: Pool | None = None  # None too if the pool was given
    payments: Mapping[str, Decimal] = {}


def score(state: State, number: int | None, rules: Rules) -> Results:
    year = state.year(number)
    if not state.group("demonstration"):
        raise Refused(f"the demonstration group of {state.code} is empty")
    awards = awards_of(state, year, rules)
    notes = list(_stand_ins(state, year, awards, rules))
    if all(len(award.card.unmeasured) == len(DOMAINS) for award in awards):
        cause = f"no demonstration home of {state.code} has enough to score in {year.name}"
        raise Refused(". ".join([cause, *notes]).removesuffix("."))
    return Results(state, year, rules, awards, [*notes, *_gaps(state, year, awards, rules)])


def pay(results: Results, pool: Decimal | None = None) -> Results:
    """Out of the state's savings, or out of a pool that is given."""
    state, year, rules = results[:3]
    if year.year == BASE_YEAR:
        raise Refused(
            f"nothing is paid for the base year of {state.code}; payments start in year 1"
        )
    if not (state.has_figures(BASE_YEAR) or (state.stand_ins and pool is not None)):
        advice = "; with stand-ins, give the --pool to pay" * state.stand_ins
        raise Refused(f"no home of {state.code} has figures for the base year{advice}")
    working, notes = None, list(results.notes)
    if pool is None:
        working = pool_of(state, year, rules.pool)
        pool = working.savings.pool
        notes += spending_gaps(state, year)
    paid = payments(dollars(pool), results.awards, rules.awards)
    if any(award.days_stand_in and award.tier for award in results.awards):
        notes.append(
            "Stand-in for Medicare days, where a home sent no census: all its residents on an "
            "average day, as enrolled, times the days of the year."
        )
    if pool and not any(paid.values()):
        notes.append("No home qualifies, so the pool is not paid out.")
    return results._replace(notes=notes, pool=dollars(pool), working=working, payments=paid)


def spending_gaps(state: State, year: Year) -> Iterator[str]:
    for when in (state.year(BASE_YEAR), year):
        if absent := [home.ccn for home in state.homes if not home.of(Expenditures, when)]:
            yield f"The pool lacks the expenditures of {listing(absent, 5)} for {when.name}."


def _stand_ins(state: State, year: Year, awards: Sequence[Award], rules: Rules) -> Iterator[str]:
    cards = [award.card for award in awards]
    if not state.stand_ins:
        if any(all(domain in card.unmeasured for card in cards) for domain in DOMAINS[:3]):
            yield "--stand-ins scores from the ledger's Five-Star figures, where it has them."
        return
    first, *_, last = refreshes_of(year, rules.stand_ins) * 2
    if not any(home.figures.get(year.year) for home in state.homes):
        yield f"No stand-ins: {year.name} takes Five-Star's figures of {first} to {last}."
    used = {code for card in cards for code in card.stand_ins}
    for codes, what in _STAND_INS:
        if used.intersection(codes):
            yield f"Stand-in for {what}."
    if old := sorted(card.home.ccn for card in cards if "survey_value" in card.stand_ins):
        yield f"Stand-in for the year's standard survey, an older one: {listing(old, 5)}."


def _gaps(state: State, year: Year, awards: Sequence[Award], rules: Rules) -> Iterator[str]:
    cards = sorted((award.card for award in awards), key=lambda card: card.home.ccn)
    unmeasured = {card.home.ccn: card.unmeasured for card in cards}
    for domain in DOMAINS:
        ccns = [ccn for ccn, domains in unmeasured.items() if domain in domains]
        if ccns and getattr(rules.points, domain, True):
            yield f"0 points for {domain}, with {_LACKS[domain]}: {listing(ccns, 5)}."
    unranked = sorted(award.card.home.ccn for award in awards if award.improvement is None)
    if unranked and year.year != BASE_YEAR:
        yield f"Improvement is not measured, for want of base-year figures: {listing(unranked, 5)}."
    rates = (r for c in cards if "mds" not in c.stood_in for r in c.home.of(MdsRate, year))
    if codes := sorted({rate.successor for rate in rates if rate.successor}):
        yield f"MDS outcomes are those of MDS 3.0, CMS's measures {listing(codes)}."
    yield from _staffing_gaps(year, [card for card in cards if "staffing" not in card.stood_in])
    if not any("hospitalizations" in card.stood_in for card in cards):
        yield from _hospital_gaps(state, year, cards)


def _staffing_gaps(year: Year, cards: Sequence[Scorecard]) -> Iterator[str]:
    if unpaired := [c.home.ccn for c in cards if c.staff.employee_days and not c.staff.levels]:
        yield f"0 points for hours, with no census for the payroll: {listing(unpaired, 5)}."
    if partial := [
        c.home.ccn for c in cards if c.staff.levels and has_unpaired_quarters(c.home, year)
    ]:
        yield (
            "Hours leave out quarters that lack payroll or census, and are wrong if one total "
            f"covers several quarters: {listing(partial, 5)}."
        )
    if brief := [c.home.ccn for c in cards if c.staff.levels and not c.staff.employee_days]:
        yield f"0 points for turnover, with too few pay periods to show it: {listing(brief, 5)}."
    if any(level.expected is None for card in cards for level in card.staff.levels.values()):
        yield "Hours are not adjusted for case mix, as no census gives expected hours."


def _hospital_gaps(state: State, year: Year, cards: Sequence[Scorecard]) -> Iterator[str]:
    if dayless := [
        c.home.ccn for c in cards if c.hospital.short_stays and not c.hospital.short_days
    ]:
        yield f"Short stays cannot be weighed, with no short_days: {listing(dayless, 5)}."
    measured = any(card.hospital.rate is not None for card in cards)
    if measured and not hospital_use(state.group("comparison"), year).relative_rate:
        yield "Short and long stays are weighted by days alone: the comparison group lacks rates."
