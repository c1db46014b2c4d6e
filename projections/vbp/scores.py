"""From measures to points: each demonstration home ranked in its state, for one year."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ...events.vbp import Year
from .facts import Home, State
from .hospitalizations import HospitalUse, hospital_use
from .measures import DOMAINS, MEASURES, Figure, Reading
from .outcomes import mds_readings
from .ranking import Ranking
from .rules import Rules
from .staffing import STAFF_TYPES, Staff, staff_of
from .stand_ins import with_stand_ins
from .surveys import SurveyScore, of_any_age, survey_score


class Mark(NamedTuple):
    """One measure in the score. With no value it earns nothing."""

    measure: str
    value: Fraction | None
    imputed: bool
    percentile: Fraction | None
    available: Fraction
    points: Fraction
    stand_in: Figure | None = None


class Scorecard(NamedTuple):
    home: Home
    marks: dict[str, Mark]
    score: Fraction
    staff: Staff
    hospital: HospitalUse
    relative_rate: Fraction
    survey: SurveyScore

    def points(self, domain: str) -> Fraction:
        return sum((mark.points for mark in self._marks(domain)), Fraction(0))

    @property
    def unmeasured(self) -> list[str]:
        """The domains in which the home has no value that counts."""
        return [
            domain
            for domain in DOMAINS
            if not any(m.available and m.value is not None for m in self._marks(domain))
        ]

    @property
    def gaps(self) -> set[str]:
        """What earned 0 for want of figures: those domains, and any staffing measure."""
        staffing = self._marks("staffing")
        return {*self.unmeasured, *(m.measure for m in staffing if m.available and m.value is None)}

    @property
    def stand_ins(self) -> dict[str, Figure]:
        return {code: mark.stand_in for code, mark in self.marks.items() if mark.stand_in}

    @property
    def stood_in(self) -> set[str]:
        """The domains that are scored on other measures. An old survey is the same measure."""
        return {MEASURES[code].domain for code in self.stand_ins} - {"surveys"}

    def _marks(self, domain: str) -> list[Mark]:
        return [mark for code, mark in self.marks.items() if MEASURES[code].domain == domain]


def scorecards(state: State, year: Year, rules: Rules) -> dict[str, Scorecard]:
    homes, points = state.group("demonstration"), rules.points
    by_ccn = {home.ccn: home for home in homes}
    staff = staff_of(homes, year, rules.staffing)
    hospital = {home.ccn: hospital_use([home], year) for home in homes}
    # The comparison group's, so that no home can move its own weights.
    relative = hospital_use(state.group("comparison"), year).relative_rate or Fraction(1)
    surveys = {home.ccn: survey_score(home, year, rules.surveys) for home in homes}

    readings = mds_readings(homes, year, rules)
    for ccn, own in readings.items():
        for kind in STAFF_TYPES:
            level, code = staff[ccn].levels.get(kind), f"{kind}_hours"
            own[code] = Reading(level.adjusted if level else None, getattr(points, code))
        own["turnover"] = Reading(staff[ccn].turnover, points.turnover)
        short = points.hospitalizations * hospital[ccn].short_weight(relative)
        own["short_stay_rate"] = Reading(hospital[ccn].short_rate, short)
        own["long_stay_rate"] = Reading(hospital[ccn].long_rate, points.hospitalizations - short)
        value = surveys[ccn].value
        own["survey_value"] = Reading(None if value is None else Fraction(value), points.surveys)
        if state.stand_ins and value is None:
            surveys[ccn] = old = survey_score(by_ccn[ccn], year, of_any_age(rules.surveys))
            if old.value is not None:
                figure = Figure(Fraction(old.value), f"the older survey of {old.standard}", ())
                own["survey_value"] = Reading(figure.value, points.surveys, stand_in=figure)
    if state.stand_ins:
        has_case_mix = any(each.expected for own in staff.values() for each in own.levels.values())
        readings = with_stand_ins(readings, homes, year, has_case_mix, rules)

    by_measure = {
        code: marks(code, {ccn: own[code] for ccn, own in readings.items()}, rules)
        for code in MEASURES
    }
    cards = {}
    for home in homes:
        ccn = home.ccn
        earned = {code: by_measure[code][ccn] for code in MEASURES}
        score = sum((mark.points for mark in earned.values()), Fraction(0))
        cards[ccn] = Scorecard(
            home, earned, score, staff[ccn], hospital[ccn], relative, surveys[ccn]
        )
    return cards


def marks(code: str, readings: Mapping[str, Reading], rules: Rules) -> dict[str, Mark]:
    """An imputed value is placed among the reported ones, and moves none of them."""
    domain, _, higher_is_better = MEASURES[code]
    ranking = Ranking((r.value for r in readings.values() if not r.imputed), higher_is_better)
    found = {}
    for ccn, (value, available, imputed, stand_in) in readings.items():
        percentile = None if value is None else ranking.percentile(value)
        share = percentile or Fraction(0)
        if domain == "hospitalizations":
            share = min(share / rules.hospitalizations.full_points_from, Fraction(1))
        found[ccn] = Mark(code, value, imputed, percentile, available, available * share, stand_in)
    return found
