"""The weighted inspection score, from citations or from CMS's cycle scores."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ...events.release import Cycle
from ..arithmetic import nearest, thousandths, weighted
from ..rules.schema import InspectionRules
from .cycles import Placed
from .lines import Line, counted_once, score_lines


class CycleScore(NamedTuple):
    number: int
    survey_date: date | None
    weight: Fraction
    points: int
    revisits: int
    revisit_points: int
    complaints: int | None = None  # citations, where only CMS's count of them is known

    @property
    def total(self) -> int:
        return self.points + self.revisit_points


class InspectionScore(NamedTuple):
    basis: str | None = None
    score: Decimal | None = None
    cycles: Sequence[CycleScore] = ()
    lines: Sequence[Line] = ()
    abuse_icon: bool = False
    abuse_lines: Sequence[Line] = ()
    too_new: bool = False
    placed: Sequence[Placed] = ()
    notes: tuple[str, ...] = ()
    events: tuple[int, ...] = ()  # CMS's figures, where they were used

    @property
    def last_standard(self) -> date | None:
        return self.cycles[0].survey_date if self.cycles else None

    def weight(self, cycle: int) -> Fraction:
        return self.cycles[cycle - 1].weight if cycle <= len(self.cycles) else Fraction(0)


def from_citations(
    placed: Sequence[Placed], revisits: Mapping[date, int], rules: InspectionRules
) -> InspectionScore:
    cited = score_lines(placed, rules)
    lines = counted_once(cited, placed, rules.duplicate_days)
    dates = [visit.date for visit, _, as_standard in placed if as_standard]
    points = [0] * (max(rules.cycles, *rules.complaint_cycles) + 1)
    for line in lines:
        points[line.cycle] += line.points
    cycles = []
    for number, weight in enumerate(rules.weights_for(len(dates)), 1):
        day = dates[number - 1]
        count = revisits.get(day, 0)
        extra = revisit_points(points[number], count, rules) if count else 0
        if (least := rules.revisit_severity) and not any(
            line.cycle == number and line.counted and line.severity >= least for line in lines
        ):
            extra = 0
        cycles.append(CycleScore(number, day, weight, points[number], count, extra))
    abuse = _abuse(cited, lines, rules)
    return InspectionScore(
        basis="computed",
        score=_weighted_score(cycles),
        cycles=cycles,
        lines=lines,
        abuse_icon=bool(abuse),
        abuse_lines=abuse,
        too_new=not cycles,
        placed=placed,
    )


def from_cycle_scores(published: Sequence[Cycle], rules: InspectionRules) -> InspectionScore:
    scored = [c for c in published if c.points is not None or c.total is not None]
    cycles = []
    if len(scored) <= rules.cycles:
        for number, weight in enumerate(rules.weights_for(len(scored)), 1):
            cycle = scored[number - 1]
            points = (cycle.total or 0) if cycle.points is None else cycle.points
            if cycle.points is None or cycle.revisits is None:
                extra = (cycle.total or points) - points
            else:
                extra = revisit_points(points, cycle.revisits, rules)
            count = cycle.revisits or 0
            cycles.append(
                CycleScore(
                    number, cycle.survey_date, weight, points, count, extra, cycle.complaints
                )
            )
    return InspectionScore("published_scores", _weighted_score(cycles), cycles)


def revisit_points(points: int, revisits: int, rules: InspectionRules) -> int:
    """The last row of either table is for that many revisits or more."""
    if revisits and (shares := rules.revisit_shares):
        share = shares[min(revisits, len(shares)) - 1]
        return nearest(points * share.numerator, share.denominator)
    if revisits and (fixed := rules.revisit_points):
        return fixed[min(revisits, len(fixed)) - 1]
    return 0


def _weighted_score(cycles: Sequence[CycleScore]) -> Decimal | None:
    parts = [weighted(cycle.points + cycle.revisit_points, cycle.weight) for cycle in cycles]
    return thousandths(sum(parts, Decimal(0))) if parts else None


def _abuse(cited: Sequence[Line], lines: Sequence[Line], rules: InspectionRules) -> list[Line]:
    """The citations that earn the abuse icon: recent harm, or a repeat.

    Harm counts even where a 15-day rule takes its points, but one finding cannot repeat itself.
    A row marked both standard and complaint goes with its standard survey, as CMS's icons show.
    """
    if not (abuse := rules.abuse):
        return []
    harm = [
        as_cited
        for as_cited, as_scored in zip(cited, lines, strict=True)
        if as_cited.tag in abuse.tags
        and as_cited.counted
        and as_cited.severity >= abuse.harm
        and 1 in (as_cited.rank, as_scored.rank)
    ]
    if harm:
        return harm
    found = [
        line
        for line in lines
        if line.tag in abuse.tags and line.counted and line.severity >= abuse.repeat
    ]
    recent = [line for line in found if line.rank == 1]
    earlier = [line for line in found if line.rank == 2 and line.kind != "infection_control"]
    return recent + earlier if recent and earlier else []
