"""A year's health and life-safety surveys: section 2.4. Five-Star's scorer does the lines."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from attrs import evolve

from ...events.inspection import Citation
from ...events.months import month_of, shift
from ...events.vbp import LifeSafety, Year
from ..facts.inspection import Key, Visit
from ..inspection.lines import Line, counted_once, score_lines
from ..inspection.score import revisit_points
from ..rules import Rulebook
from ..rules.schema import InspectionRules
from .facts import Home
from .rules import Surveys

DESIGNED = "2009-03"  # Five-Star's rules of this month fill in what the design does not say
THIS_YEAR, OTHER_YEAR = 1, 2  # as the scorer's cycles


class Revisits(NamedTuple):
    survey_date: date
    number: int
    points: int


class Bar(NamedTuple):
    """A citation that rules out a payment."""

    date: date
    tag: str
    severity: str
    why: str


class SurveyScore(NamedTuple):
    standard: date | None  # the health survey that stands for the year
    lines: list[Line]
    revisits: list[Revisits]
    bars: list[Bar]

    @property
    def value(self) -> int | None:
        if not self.standard:
            return None
        return sum(line.points for line in self.lines) + sum(r.points for r in self.revisits)


def survey_score(home: Home, year: Year, rules: Surveys) -> SurveyScore:
    health = list(home.inspection.visits.values())
    safety = _visits(home.of(LifeSafety))
    standard = _standard(health, year, rules)
    scored = _scored(health, year, rules)
    lines = _lines(health, year, rules) + _lines(safety, year, rules)
    serious = {
        visit.date
        for visit in scored
        for citation in visit.citations.values()
        if citation.severity >= rules.revisit_severity and not citation.waived
    }
    revisits = [
        Revisits(day, number, revisit_points(0, number, _scoring(rules)) if day in serious else 0)
        for day in sorted({visit.date for visit in scored})
        if (number := home.inspection.revisits.get(day))
    ]
    bars = [
        Bar(visit.date, citation.tag, citation.severity, why)
        for visit in health + safety
        if visit.date in year
        for citation in visit.citations.values()
        if (why := _why_barred(citation, rules))
    ]
    return SurveyScore(standard and standard.date, sorted(lines), revisits, sorted(bars))


@cache
def of_any_age(rules: Surveys) -> Surveys:
    """Under which a home's last standard survey stands for the year, however old."""
    return evolve(rules, standard_months=1200)


def _standard(visits: Iterable[Visit], year: Year, rules: Surveys) -> Visit | None:
    """The year's last. Surveys come up to 15 months apart, so it may be of the year before."""
    oldest = shift(month_of(year.last), 1 - rules.standard_months)
    standards = (
        visit
        for visit in visits
        if visit.kind == "standard"
        and (visit.date in year or (visit.date < year.first and month_of(visit.date) >= oldest))
    )
    return max(standards, key=lambda visit: visit.date, default=None)


def _scored(visits: Sequence[Visit], year: Year, rules: Surveys) -> list[Visit]:
    """Infection control surveys came after the report. They count as complaints do."""
    standard = _standard(visits, year, rules)
    return [v for v in visits if v is standard or (v.kind != "standard" and v.date in year)]


def _lines(visits: Sequence[Visit], year: Year, rules: Surveys) -> list[Line]:
    scored = {visit[:2] for visit in _scored(visits, year, rules)}
    near = timedelta(rules.duplicate_days)
    first, last = min([year.first, *(day for day, _ in scored)]) - near, year.last + near
    visits = [visit for visit in visits if first <= visit.date <= last]
    # The surveys of other years are there for the 15-day rule, which crosses the year's ends.
    placed = [
        (visit, THIS_YEAR if visit[:2] in scored else OTHER_YEAR, visit.kind == "standard")
        for visit in sorted(visits, key=lambda visit: visit[:2], reverse=True)
        if visit[:2] in scored or visit.date not in year
    ]
    scoring = _scoring(rules)
    lines = counted_once(score_lines(placed, scoring), placed, scoring.duplicate_days)
    return [line for line in lines if line.cycle == THIS_YEAR]


def _why_barred(citation: Citation, rules: Surveys) -> str | None:
    tag, letter = citation.tag, citation.severity
    if citation.waived:
        return None
    if letter in rules.substandard_points and tag in rules.substandard_tags:
        return "substandard quality of care"
    if letter >= rules.harm and (tag in rules.harm_tags or tag in rules.substandard_tags):
        return "actual harm or worse"
    return None


def _visits(citations: Iterable[LifeSafety]) -> list[Visit]:
    visits: dict[Key, Visit] = {}
    for each in sorted(citations, key=lambda each: each.known_on):  # a tag's last word stands
        visit = visits.setdefault((each.date, each.kind), Visit(each.date, each.kind, {}, ()))
        if each.tag and each.severity:
            visit.citations[each.tag] = Citation(each.tag, each.severity, waived=each.waived)
    return list(visits.values())


@cache
def _scoring(rules: Surveys) -> InspectionRules:
    tags = (f"{prefix}{number:03}" for prefix in "FK" for number in range(1000))
    return evolve(
        Rulebook().edition(DESIGNED).inspection,
        points=rules.points,
        substandard_points=rules.substandard_points,
        substandard_tags=frozenset(tag for tag in tags if tag in rules.substandard_tags),
        duplicate_days=rules.duplicate_days,
        revisit_points=rules.revisit_points,
    )
