"""Staffing figures to a score and a star, by points or by the earlier grid."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ...events.staffing import Gap, Hours, Turnover
from ..arithmetic import nearest, simplest_percentage
from ..rules import Edition
from ..rules.bands import Bands
from ..rules.schema import StaffingRules
from .inputs import StaffingInputs
from .levels import adjust, exclusion
from .retyped import rounding_doubts

ONE_STAR = {
    "no_submission": "no staffing data were submitted",
    "no_rn": "{days} or more days had no RN on duty",
    "audit": "CMS could not validate the staffing data",
    "unstated": "CMS found no submission, days without an RN, or data that it could not validate",
}
NO_NATIONAL = (
    "the hours cannot be adjusted for case mix; CMS's ProviderInfo and StateUSAverages files "
    "would supply what is missing"
)
ON_A_CUT = "rounded by CMS, and may lie on either side of a cut"
TENTH = Decimal("0.1")

_as_counted = cache(simplest_percentage)


class StaffingLine(NamedTuple):
    measure: str
    value: Decimal | None
    points: int | None  # stars, under the grid; None if the measure is dropped
    most: int
    why: str = ""


class StaffingScore(NamedTuple):
    basis: str | None = None
    stars: int | None = None
    score: int | None = None
    lines: Sequence[StaffingLine] = ()
    reported: Hours = Hours()
    exception: str | None = None  # why the star does not follow from the score
    low: int | None = None  # the stars possible, if estimated
    high: int | None = None
    rn_stars: int | None = None
    inputs: StaffingInputs = StaffingInputs()
    notes: tuple[str, ...] = ()
    events: tuple[int, ...] = ()


def assess(inputs: StaffingInputs, edition: Edition) -> StaffingScore:
    rules, hours = edition.staffing, inputs.hours
    reported = hours.reported if hours else Hours()
    result = StaffingScore(
        reported=reported, inputs=inputs, notes=inputs.notes, events=inputs.events
    )
    basis = "estimated" if inputs.provisional else "computed"
    excluded = None
    if hours:
        if not hours.rated_by_cms:
            excluded = exclusion(hours.reported, rules.exclusions, hours.aide, hours.weekend_aide)
        # Until PBJ, CMS adjusted by national figures that its files do not give.
        national = None if rules.hours_from == "published" else inputs.national
        adjusted = adjust(hours.reported, hours.case_mix, national, hours.adjusted)
        needed = [adjusted.rn, adjusted.total] + [adjusted.weekend] * (rules.method == "points")
        if excluded or hours.excluded:
            unmet = "no day had residents" if inputs.filed else "the hours do not meet the criteria"
            why = f"not rated: {excluded or unmet}"
            result = result._replace(basis=basis, exception=why)
        elif None in needed:
            if not (hours.one_star or inputs.filed):  # a submission's notes say what it lacks
                result = result._replace(notes=(*inputs.notes, NO_NATIONAL))
        elif rules.method == "grid":
            result = _by_grid(result, adjusted, rules)
        else:
            result = _by_points(result, adjusted, inputs, rules)
        if inputs.unbounded and result.lines:
            result = result._replace(basis="estimated", low=None, high=None)

    reason = None
    if hours and hours.one_star:
        days = edition.submissions.days_without_rn
        reason = ONE_STAR[hours.one_star].format(days={4: "four", 7: "seven"}.get(days, days))
    if inputs.filed and inputs.filed.missed:
        reason = f"for {inputs.filed.quarter} {inputs.filed.missed}"
    if inputs.audit_lifts:
        reason = f"a PBJ audit was failed or unanswered (lifts in {inputs.audit_lifts})"
    if reason and rules.exceptions:
        stars = rules.exception_stars
        also = (f"the hours are excluded too: {excluded}",) if excluded else ()
        return result._replace(
            notes=also + result.notes,
            basis="computed" if inputs.audit_lifts else basis,
            stars=stars,
            rn_stars=stars if rules.method == "grid" else None,
            low=None,
            high=None,
            exception=f"{'one star' if stars else 'not rated'}, as {reason}",
        )
    return result


def rescaled(points: Sequence[int | None], lines: Sequence[StaffingLine]) -> int:
    """Points for the measures that have them, on the scale of all six."""
    earned = available = most = 0
    for line, got in zip(lines, points, strict=True):
        most += line.most
        if got is not None:
            earned, available = earned + got, available + line.most
    return nearest(earned * most, available)


def _line(measure: str, value: Decimal | None, rules: StaffingRules) -> StaffingLine:
    bands = rules.table(measure)
    rounded = bands.rounded(value or Decimal(0))
    return StaffingLine(measure, rounded, bands.award(rounded), bands.most)


def _by_grid(result: StaffingScore, adjusted: Hours, rules: StaffingRules) -> StaffingScore:
    rn, total = _line("rn_stars", adjusted.rn, rules), _line("total_stars", adjusted.total, rules)
    stars = rules.grid[(rn.points or 1) - 1][(total.points or 1) - 1]
    lines = [rn._replace(measure="rn_hours"), total._replace(measure="total_hours")]
    return result._replace(basis="computed", stars=stars, rn_stars=rn.points, lines=lines)


def _by_points(
    result: StaffingScore, adjusted: Hours, inputs: StaffingInputs, rules: StaffingRules
) -> StaffingScore:
    lines = [
        _line("rn_hours", adjusted.rn, rules),
        _line("total_hours", adjusted.total, rules),
        _line("weekend_hours", adjusted.weekend, rules),
    ]
    # For each line, the points that CMS may have given: from the worst for the home to the best.
    options: list[tuple[int | None, ...]] = [(line.points,) for line in lines]
    for measure, value, gap in _turnover(inputs.turnover):
        bands = rules.table(measure)
        if value is not None:
            line = _line(measure, value, rules)
            possible: tuple[int | None, ...] = (line.points,)
            if measure == "total_turnover" and (sides := _either_side(inputs.turnover, bands)):
                line, possible = line._replace(why=ON_A_CUT), sides
        elif gap is None:
            line = StaffingLine(measure, None, None, bands.most, "not in the ledger")
            possible = (bands.least, bands.most)
        elif gap == "too_few" or rules.invalid_turnover == "rescale":
            line = StaffingLine(measure, None, None, bands.most, "not available: score rescaled")
            possible = (None,)
        else:
            why = "invalid data" if gap == "invalid" else "CMS does not say why it is missing"
            line = StaffingLine(measure, None, bands.least, bands.most, f"{why}: minimum points")
            possible = (bands.least,) if gap == "invalid" else (bands.least, None)
        lines.append(line)
        options.append((bands.least, bands.most) if inputs.old_turnover else possible)

    stars = rules.table("stars")
    score = rescaled([line.points for line in lines], lines)
    notes = (*result.notes, *_turnover_doubts(inputs, rules))
    result = result._replace(
        basis="computed", stars=stars.award(score), score=score, lines=lines, notes=notes
    )
    if any(len(possible) > 1 for possible in options):
        worst = rescaled([possible[0] for possible in options], lines)
        best = rescaled([possible[-1] for possible in options], lines)
        ends = (score, worst, best)
        return result._replace(
            basis="estimated", low=stars.award(min(ends)), high=stars.award(max(ends))
        )
    return result


def _turnover_doubts(inputs: StaffingInputs, rules: StaffingRules) -> Iterator[str]:
    if inputs.turnover and not inputs.counted:
        yield from rounding_doubts(inputs.turnover, rules)
        if inputs.turnover_from and not (inputs.filed or inputs.old_turnover):
            yield (
                f"the turnover is that of {inputs.turnover_from}, and stands in for this quarter's"
            )


def _either_side(event: Turnover | None, bands: Bands) -> tuple[int, ...]:
    """The points possible, if total turnover as CMS rounds it can lie on either side of a cut."""
    if not event or event.origin != "release" or not event.total or event.total % TENTH:
        return ()
    lowest, highest = event.total - TENTH / 2, event.total + TENTH / 2 - bands.step
    points = {bands.award(lowest), bands.award(highest)}
    return tuple(sorted(points)) if len(points) > 1 else ()


def _turnover(event: Turnover | None) -> list[tuple[str, Decimal | None, Gap | None]]:
    if event is None:
        return [
            (measure, None, None) for measure in ("rn_turnover", "total_turnover", "administrators")
        ]
    rn, total = event.rn, event.total
    if event.origin == "release":
        rn, total = (value and _as_counted(value) for value in (rn, total))
    left = None if event.administrators is None else Decimal(event.administrators)
    # Invalid data would take the total with it, so an RN figure missing alone means too few RNs.
    only_rn = event.rn_gap == "unstated" and total is not None
    return [
        ("rn_turnover", rn, "too_few" if only_rn else event.rn_gap),
        ("total_turnover", total, event.total_gap),
        ("administrators", left, event.administrators_gap),
    ]
