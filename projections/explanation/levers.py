"""How far a home is from its next stars, and what would take it there."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from ...events.staffing import Hours, StaffingHours
from ..arithmetic import THOUSANDTH, nearest
from ..fold.rating import Rating, Worksheet
from ..inspection.cut_points import CutPoints
from ..inspection.lines import survey_name
from ..inspection.score import from_citations
from ..overall import overall_steps
from ..quality.score import star_bands
from ..rules.bands import Bands
from ..rules.schema import STAFFING_MEASURES, STAYS
from ..staffing.score import assess, rescaled

HOURS_STEP, MOST_HOURS = Decimal("0.01"), 6


class Margin(NamedTuple):
    """The change in a score that would bring the next star, up or down."""

    domain: str
    stars: int
    score: Decimal  # the nearest that gets it
    change: Decimal


class Lever(NamedTuple):
    domain: str
    action: str
    score: Decimal | None  # the domain's, after it
    stars: int | None
    overall: int | None


def margins(sheet: Worksheet) -> list[Margin]:
    found = []
    score, cuts = sheet.inspection.score, sheet.cut_points
    if score is not None and cuts:
        stars = cuts.stars(score)
        if stars < 5:
            found.append(
                Margin(
                    "inspection", stars + 1, cuts.limits[4 - stars], cuts.limits[4 - stars] - score
                )
            )
        if stars > 1:
            worse = cuts.limits[5 - stars] + THOUSANDTH
            found.append(Margin("inspection", stars - 1, worse, worse - score))
    for domain, points, bands in (
        ("staffing", sheet.staffing.score, sheet.edition.staffing.stars),
        ("quality", sheet.quality.score, _quality_bands(sheet)),
    ):
        if points is not None and bands and not getattr(sheet, domain).exception:
            reached = (bands.reach(bands.award(points), better) for better in (True, False))
            found += [Margin(domain, *step, step[1] - points) for step in reached if step]
    return found


def levers(
    sheet: Worksheet, before: Rating | None, recut: Callable[[Decimal], CutPoints | None]
) -> list[Lever]:
    """Each domain's levers, best first. `recut` gives the state's cut points at another score."""
    citations = sorted(
        _citations(sheet, before, recut),
        key=lambda n: (-(n.overall or 0), -(n.stars or 0), n.score),
    )
    return [*citations, *_hours(sheet), *_turnover(sheet), *_measures(sheet)]


def with_more_hours(hours: StaffingHours, rn: Decimal, other: Decimal) -> StaffingHours:
    """With more reported hours a resident day, on every day of the week."""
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
    return Lever(domain, action, shown, None if rating.unrated else stars, overall)


def _citations(
    sheet: Worksheet, before: Rating | None, recut: Callable[[Decimal], CutPoints | None]
) -> Iterator[Lever]:
    result, rules = sheet.inspection, sheet.edition.inspection
    revisits = {cycle.survey_date: cycle.revisits for cycle in result.cycles if cycle.survey_date}
    for line in result.lines:
        if not (line.points and result.weight(line.cycle)):
            continue
        placed = [
            (
                visit._replace(
                    citations={t: c for t, c in visit.citations.items() if t != line.tag}
                )
                if visit.key == line.survey
                else visit,
                rank,
                as_standard,
            )
            for visit, rank, as_standard in result.placed
        ]
        without = from_citations(placed, revisits, rules)
        score = without.score or Decimal(0)
        stars = cuts.stars(score) if (cuts := recut(score)) else None
        for held in (before, sheet.rating) if rules.hold else ():
            if held and held.inspection_score == float(score):
                stars = held.inspection_uncapped or stars
        if stars and without.abuse_icon and rules.abuse:
            stars = min(stars, rules.abuse.cap)
        action = f"remove {line.tag} at {line.severity}, {survey_name(line.date, line.kind)}"
        yield _lever(sheet, "inspection", action, score, stars)


def _hours(sheet: Worksheet) -> Iterator[Lever]:
    now, inputs = sheet.staffing, sheet.staffing.inputs
    if not inputs.hours or not now.lines or now.exception or now.stars == 5:
        return
    for staff, share in (("RN", 1), ("LPN or aide", 0)):
        for step in range(1, int(MOST_HOURS / HOURS_STEP)):
            extra = step * HOURS_STEP
            hours = with_more_hours(inputs.hours, extra * share, extra * (1 - share))
            then = assess(inputs._replace(hours=hours), sheet.edition)
            if (then.stars or 0) > (now.stars or 0):
                action = f"add {extra} {staff} hours a resident day, weekends too"
                yield _lever(sheet, "staffing", action, then.score, then.stars)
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
    now, rules, bands = sheet.quality, sheet.edition.quality, _quality_bands(sheet)
    if now.score is None or now.exception or rules.method != "points":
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
            found.append((gap, _lever(sheet, "quality", action, score, bands.award(score))))
    return [lever for _, lever in sorted(found, key=lambda pair: pair[0])]


def _quality_bands(sheet: Worksheet) -> Bands:
    return star_bands(sheet.quality.long_stay, sheet.quality.short_stay, sheet.edition.quality)
