"""What would take a home to its next stars."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from ...events.months import first_day
from ...events.staffing import Hours, StaffingHours
from ..arithmetic import nearest
from ..fold.rating import Worksheet
from ..inspection.accounting import rescored
from ..inspection.lines import survey_name
from ..overall import overall_steps
from ..rules.schema import STAFFING_MEASURES, STAYS
from ..staffing.score import StaffingScore, assess, rescaled
from .margins import inspection_stars, quality_stars

HOURS_STEP, MOST_HOURS = Decimal("0.01"), 6
# A hearing must be asked for within 60 days of a notice, which can come months after the survey.
DISPUTABLE = timedelta(180)


class Lever(NamedTuple):
    domain: str
    action: str
    score: Decimal | None  # the domain's, after it
    stars: int | None
    overall: int | None
    wins: bool = False  # a star, in its domain
    too_old: bool = False  # a citation that can no longer be disputed
    tag: str | None = None
    survey_date: date | None = None


def levers(sheet: Worksheet) -> list[Lever]:
    """Those that win a star first, and citations too old to dispute last."""
    citations = sorted(
        _citations(sheet), key=lambda n: (-(n.overall or 0), -(n.stars or 0), n.score)
    )
    found = [*citations, *_hours(sheet), *_turnover(sheet), *_measures(sheet)]
    return sorted(found, key=lambda n: (n.too_old, not n.wins, -(n.overall or 0) * n.wins))


def with_more_hours(hours: StaffingHours, rn: Decimal, other: Decimal) -> StaffingHours:
    """With more reported hours a resident day, on every day of the week."""
    if hours.rated_by_cms:  # they have passed CMS's exclusions, whatever the aides' share
        hours = evolve(hours, aide=None, weekend_aide=None)
    more = Hours(rn, rn + other, rn + other)
    reported, adjusted = {}, {}
    for staff in ("rn", "total", "weekend"):
        was, extra = getattr(hours.reported, staff), getattr(more, staff)
        reported[staff] = None if was is None else max(was + extra, Decimal(0))
        # The case mix stays, so adjusted hours grow in proportion.
        like = staff if was else "total"
        base, scaled = getattr(hours.reported, like), getattr(hours.adjusted, like)
        own = getattr(hours.adjusted, staff)
        adjusted[staff] = (
            max(own + extra * scaled / base, Decimal(0))
            if own is not None and base and scaled
            else None
        )
    one_star = None if rn > 0 and hours.one_star == "no_rn" else hours.one_star
    return evolve(hours, reported=Hours(**reported), adjusted=Hours(**adjusted), one_star=one_star)


def _lever(
    sheet: Worksheet, domain: str, action: str, score: Decimal | int | None, stars: int | None
) -> Lever:
    rating = sheet.rating._replace(**{domain: stars})  # type: ignore[arg-type]
    overall = None
    if rating.inspection and not rating.unrated:
        stars_now = (rating.inspection, rating.staffing, rating.quality)
        overall = overall_steps(*stars_now, rating.special_focus, sheet.edition.overall)[-1].stars
    shown = None if score is None else Decimal(score)
    stars = None if rating.unrated else stars
    wins = (stars or 0) > (getattr(sheet.rating, domain) or 0)
    return Lever(domain, action, shown, stars, overall, wins)


def _citations(sheet: Worksheet) -> Iterator[Lever]:
    result, oldest = sheet.inspection, first_day(sheet.rating.refresh) - DISPUTABLE
    for line in result.lines:
        if not (line.points and result.weight(line.cycle)):
            continue
        placed = [
            (
                visit._replace(
                    citations={t: c for t, c in visit.citations.items() if t != line.tag}
                )
                if visit.date == line.date
                else visit,
                rank,
                as_standard,
            )
            for visit, rank, as_standard in result.placed
        ]
        without = rescored(result, placed, sheet.edition.inspection)
        action = f"remove {line.tag} at {line.severity}, {survey_name(line.date, line.kind)}"
        lever = _lever(sheet, "inspection", action, without.score, inspection_stars(sheet, without))
        yield lever._replace(too_old=line.date < oldest, tag=line.tag, survey_date=line.date)


def _staffing_stars(sheet: Worksheet, then: StaffingScore) -> int | None:
    """CMS's star of the month stands while it is within an estimate's range."""
    cms = sheet.rating.cms_staffing
    return cms if cms and then.low and then.high and then.low <= cms <= then.high else then.stars


def _hours(sheet: Worksheet) -> Iterator[Lever]:
    now, inputs = sheet.staffing, sheet.staffing.inputs
    if not inputs.hours or not now.lines or now.exception or now.stars == 5:
        return
    for staff, share in (("RN", 1), ("LPN or aide", 0)):
        for step in range(1, int(MOST_HOURS / HOURS_STEP)):
            extra = step * HOURS_STEP
            hours = with_more_hours(inputs.hours, extra * share, extra * (1 - share))
            then = assess(inputs._replace(hours=hours), sheet.edition)
            if ((stars := _staffing_stars(sheet, then)) or 0) > (now.stars or 0):
                action = f"add {extra} {staff} hours a resident day, weekends too"
                yield _lever(sheet, "staffing", action, then.score, stars)
                break


def _turnover(sheet: Worksheet) -> Iterator[Lever]:
    """The cut that brings the next star; failing that, the most that the measure can add."""
    now, rules = sheet.staffing, sheet.edition.staffing
    if now.score is None or now.exception or not rules.stars or now.stars == 5:
        return
    for index, line in enumerate(now.lines):
        if line.measure.endswith("hours") or line.points is None or line.value is None:
            continue
        points, best = [other.points for other in now.lines], None
        while step := rules.table(line.measure).reach(points[index] or 0, better=True):
            points[index] = step[0]
            best = (step[1], rescaled(points, now.lines))
            if rules.stars.award(best[1]) > (now.stars or 0):
                break
        if best:
            unit = "" if line.measure == "administrators" else "%"
            action = (
                f"cut {STAFFING_MEASURES[line.measure]} from {line.value}{unit} to {best[0]}{unit}"
            )
            yield _lever(sheet, "staffing", action, best[1], rules.stars.award(best[1]))


def _measures(sheet: Worksheet) -> list[Lever]:
    """Each measure's next cut, the nearest first."""
    now, rules = sheet.quality, sheet.edition.quality
    if now.score is None or now.exception or now.basis == "published" or rules.method != "points":
        return []
    found = []
    for stay in STAYS:
        scored = getattr(now, stay)
        total = sum(line.points for line in scored.lines)
        for line in scored.lines:
            measure = rules.measures[line.measure]
            if line.why or not (step := measure.points.reach(line.points, better=True)):
                continue
            raised = nearest(
                (total + step[0] - line.points) * scored.scale.numerator, scored.scale.denominator
            )
            score = now.score + raised - scored.score
            ends = [
                str(v) if measure.per_1000_days else f"{v.scaleb(2):f}%"
                for v in (line.value, step[1])
            ]
            action = f"{stay.replace('_', '-')} {measure.title} from {ends[0]} to {ends[1]}"
            gap = abs(step[1] - line.value) / max(line.value, step[1])
            stars = quality_stars(sheet, score - now.score)
            found.append((gap, _lever(sheet, "quality", action, score, stars)))
    return [lever for _, lever in sorted(found, key=lambda pair: pair[0])]
