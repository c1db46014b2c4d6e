"""One home, from measures to points to dollars: the record of the calculation itself."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ....events.vbp import BASE_YEAR
from ....projections.causes import listing, plural
from ....projections.inspection.lines import survey_name
from ....projections.vbp.awards import Award, Tier
from ....projections.vbp.flags import flags_of
from ....projections.vbp.measures import DOMAINS, MEASURES
from ....projections.vbp.results import Results
from ....projections.vbp.scores import Mark, Scorecard
from ...options import Format, ProseFormat
from ...output import print_json
from ...terminal import say, table
from .figures import heading, money, percent, plain, print_notes, shown
from .pools import print_savings
from .tables import row_of

_TITLES = ("Staffing", "Avoidable hospitalizations", "MDS outcomes", "Surveys")
_PLACES = {"turnover": 1, "long_stay_rate": 4, "survey_value": 0}
_STAFF = {"rn": "RN/DON", "licensed": "Licensed", "aide": "Aide"}
_TIERS = {Tier.none: "no award", Tier.second: "the second tier", Tier.top: "the top tier"}


def print_explanation(results: Results, award: Award, format: ProseFormat) -> None:
    card = award.card
    if format == ProseFormat.json:
        print_json(plain(_data(results, award)))
    else:
        say(f"{card.home.ccn} {card.home.name or ''}")
        say(f"{heading(results.state, results.year)}, among {plural(len(results.awards), 'home')}")
        print()
        table(["Measure", "Value", "Percentile", "Points", "Of"], _marks(card), flex=0)
        if any(mark.imputed for mark in card.marks.values()):
            say("* Not reportable, so the state's average is used.")
        if card.stand_ins:
            say("+ A stand-in for the report's own measure.")
        for section in (_stand_ins, _staffing, _hospitalizations, _surveys, _award, _payment):
            section(results, award)
        if events := _events(results, award):
            print()
            say(f"From events {listing(_runs(events))}; `fivestar log` shows them.")
    print_notes(results.state, results.notes)


def _data(results: Results, award: Award) -> dict[str, Any]:
    card = award.card
    levels = card.staff.levels.items()
    return row_of(results, award) | {
        "measures": [m._replace(percentile=percent(m.percentile)) for m in card.marks.values()],
        "hours": {kind: level._asdict() | {"adjusted": level.adjusted} for kind, level in levels},
        "departures": card.staff.departures,
        "employee_days": card.staff.employee_days,
        "flags": flags_of(card.home, results.year, results.rules),
        "hospital_use": card.hospital._asdict() | {"relative_rate": card.relative_rate},
        "survey": card.survey,
        "improvement_withheld": award.withheld,
        "condition": award.condition._asdict() | {"met": award.condition.met},
        "savings": results.working and results.working.savings,
        "events": _events(results, award),
    }


def _marks(card: Scorecard) -> Iterator[list[str]]:
    def sums(title: str, marks: list[Mark]) -> list[str]:
        points = sum((mark.points for mark in marks), Fraction(0))
        return [title, "", "", shown(points), shown(sum((m.available for m in marks), Fraction(0)))]

    for domain, title in zip(DOMAINS, _TITLES, strict=True):
        marks = [mark for code, mark in card.marks.items() if MEASURES[code].domain == domain]
        yield sums(title, marks)
        for mark in marks:
            yield [
                f"  {MEASURES[mark.measure].name}{'*' * mark.imputed}{'+' * bool(mark.stand_in)}",
                shown(mark.value, _PLACES.get(mark.measure, 3 if domain == "staffing" else 2)),
                shown(percent(mark.percentile), 1),
                *(shown(mark.points), shown(mark.available)),
            ]
    yield sums("Score", list(card.marks.values()))


def _stand_ins(results: Results, award: Award) -> None:
    if award.card.stand_ins:
        _title("Stand-ins")
    for code, figure in award.card.stand_ins.items():
        _tell(f"{MEASURES[code].name}: {figure.source}.")


def _staffing(results: Results, award: Award) -> None:
    staff, share = award.card.staff, results.rules.staffing.agency_share
    stand_ins = award.card.stand_ins
    if stand_ins.keys() >= {"rn_hours", "turnover"}:
        return
    _title("Staffing")
    if staff.levels and "rn_hours" not in stand_ins:
        rows = [
            [
                _STAFF[kind],
                *(shown(hours, 0) for hours in (level.employee_hours, level.agency_hours)),
                *(shown(h, 3) for h in (level.reported, level.expected, level.state_average)),
                shown(level.adjusted, 3),
            ]
            for kind, level in staff.levels.items()
        ]
        titles = ["Hours", "Payroll", "Agency", "Reported", "Expected", "State", "Adjusted"]
        table(titles, rows, indent=2, flex=0)
        _tell(
            f"Reported = (payroll + {float(share):g} x agency) / "
            f"{staff.levels['rn'].resident_days:,} resident days."
        )
        _tell("Adjusted = reported / expected x the state's mean reported hours.")
    if staff.employee_days and "turnover" not in stand_ins:
        departures = plural(staff.departures, "departure")
        _tell(f"Turnover = {departures} x 365 / {staff.employee_days:,} days of employment.")
    for flag in flags_of(award.card.home, results.year, results.rules):
        _tell(f"Flagged for verification: {flag.detail}.")


def _hospitalizations(results: Results, award: Award) -> None:
    use, stood_in = award.card.hospital, "hospitalizations" in award.card.stood_in
    full = shown(percent(results.rules.hospitalizations.full_points_from), 0)
    _title("Avoidable hospitalizations")
    if stood_in:
        _tell(f"The home's stand-ins share the points evenly. Percentile {full} earns full points.")
        return
    if use.short_stays:
        _tell(
            f"{use.short_observed:,} of {plural(use.short_stays, 'short stay')} led to one; "
            f"{shown(use.short_adjusted)} adjusted for risk."
        )
    if use.long_days:
        _tell(
            f"{use.long_observed:,} in {plural(use.long_days, 'long-stay day')}; "
            f"{shown(use.long_adjusted)} adjusted for risk."
        )
    if use.short_stays and use.long_days:
        _tell(
            f"The points are split by days, each of the {use.short_days:,} short-stay days "
            f"counting as {shown(award.card.relative_rate)} long-stay days."
        )
    _tell("No figures." if use.rate is None else f"Percentile {full} earns full points.")


def _surveys(results: Results, award: Award) -> None:
    survey = award.card.survey
    _title("Surveys")
    stands = survey.standard and survey_name(survey.standard, "standard")
    _tell(
        f"The {stands} stands for the year." if stands else "No standard survey is recent enough."
    )
    rows: list[list[object]] = [
        [line.date, line.kind, f"{line.tag} {line.severity}", line.points, line.why]
        for line in survey.lines
    ]
    rows += [[day, plural(n, "revisit"), "", points, ""] for day, n, points in survey.revisits]
    if rows:
        table(["Date", "Survey", "Cited", "Value", ""], rows, indent=2)


def _award(results: Results, award: Award) -> None:
    if results.year.year == BASE_YEAR:
        return
    _title("Award")
    level = f"{shown(award.card.score)} points, percentile {shown(percent(award.percentile), 1)}"
    _tell(f"Level: {level}: {_TIERS[award.level]}.")
    if award.improvement is None:
        _tell("Improvement: not measured, for want of base-year figures.")
    else:
        _tell(
            f"Improvement: {shown(award.improvement, sign='+')} from {shown(award.base_score)}, "
            f"percentile {shown(percent(award.improvement_percentile), 1)}: "
            f"{_TIERS[award.improved]}{f', as {award.withheld}' if award.withheld else ''}."
        )
    rate, limit, middle, stand_in = award.condition
    unit = "in 100 stays" if stand_in == "short_stay_rate" else "in 100 days"
    unit += " by its stand-in" * bool(stand_in)
    whose = ("the base year's, with the margin", "the comparison group's median")
    limits = [
        f"{shown(value, 4)} ({name})"
        for value, name in zip((limit, middle), whose, strict=True)
        if value is not None
    ]
    why = "There is no rate, or none to hold it against."
    if rate is not None and limits:
        bound = "both " * (len(limits) > 1) + listing(limits)
        why = f"The rate, {shown(rate, 4)} {unit}, may not pass {bound}."
    _tell(f"Hospitalization condition: {'met' if award.condition.met else 'not met'}. {why}")
    for bar in award.card.survey.bars:
        _tell(f"Disqualified by {bar.tag} {bar.severity} on {bar.date}: {bar.why}.")


def _payment(results: Results, award: Award) -> None:
    if results.pool is None:
        return
    _title("Payment")
    if results.working:
        print_savings(results.working.savings, Format.table, indent=2)
    rules, paid = results.rules.awards, money(results.payments[award.card.home.ccn])
    if not (weight := award.weight(rules)):
        why = "ineligible" if award.ineligible else "no Medicare days" if award.tier else "no award"
        _tell(f"Paid {paid}: {why}.")
        return
    whole = sum((each.weight(rules) for each in results.awards), Fraction(0))
    factor = f"{float(weight / (award.medicare_days or 1)):g}"
    days = "resident days (a stand-in)" if award.days_stand_in else "Medicare days"
    _tell(
        f"For {award.basis}: {award.medicare_days:,} {days} x {factor} = "
        f"{shown(weight, 1)} of the state's {shown(whole, 1)} weighted days."
    )
    _tell(f"Paid {paid} of the pool of {money(results.pool)}.")


def _events(results: Results, award: Award) -> list[int]:
    """The home's own, of this year."""
    home, days = award.card.home, {line.date for line in award.card.survey.lines}
    visits = [
        visit
        for visit in home.inspection.visits.values()
        if visit.date in results.year or visit.date in (*days, award.card.survey.standard)
    ]
    revisits = [home.inspection.revisit_events[r.survey_date] for r in award.card.survey.revisits]
    own = [seq for seq, event in home.entries if event.date in results.year or event.date in days]
    own += [seq for figure in award.card.stand_ins.values() for seq in figure.events]
    return sorted({*own, *revisits, *(seq for visit in visits for seq in visit.events)})


def _runs(numbers: list[int]) -> list[str]:
    starts = [n for n in numbers if n - 1 not in numbers]
    ends = [n for n in numbers if n + 1 not in numbers]
    return [f"{a}-{b}" if b > a else str(a) for a, b in zip(starts, ends, strict=True)]


def _title(text: str) -> None:
    print(f"\n{text}")


def _tell(text: str) -> None:
    say(text, indent=2, hang=2)
