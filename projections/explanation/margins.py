"""How far a home is from its next stars, as a what-if would find it."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ..arithmetic import THOUSANDTH, percentile, thousandths
from ..causes import plural
from ..fold.rating import Worksheet
from ..inspection.cut_points import CutPoints
from ..inspection.score import InspectionScore
from ..inspection.star import inspection_star
from ..quality.score import star_bands
from ..rules.bands import Bands


class Margin(NamedTuple):
    """The change in a score that would bring the next star, up or down."""

    domain: str
    stars: int
    score: Decimal  # the nearest that gets it
    change: Decimal
    held: bool = False  # the star stands only as long as the score does


def margins(sheet: Worksheet) -> list[Margin]:
    return [*_inspection(sheet), *_staffing(sheet), *_quality(sheet)]


def next_text(sheet: Worksheet, domain: str) -> list[str]:
    """A domain's margins in words, with what stands in their way."""
    rating, near = sheet.rating, list(_MARGINS[domain](sheet))
    steps = [
        f"{plural(m.stars, 'star')} at "
        + ("the next change of score" if m.held else f"{m.score} ({m.change:+})")
        for m in near
    ]
    if domain != "inspection":
        taken = near and domain == "quality" and standing_quality(sheet)
        how = ", when CMS's star would leave the estimate's range" if taken else ""
        return [f"Next: {'; '.join(steps)}{how}."] if steps else []
    cuts, stars = sheet.cut_points, rating.inspection
    if not (cuts and stars and sheet.inspection.score is not None):
        return []
    how = ", by estimated cut points" if cuts.estimated else ""
    found = [f"Next{how}: {'; '.join(steps)}."] if steps else []
    if (
        any(m.held and m.stars < stars for m in near)
        and (line := line_for(sheet, stars)) is not None
    ):
        found.append(f"To keep {plural(stars, 'star')} then, the score must be {line} or less.")
    if stars == _cap(sheet) < 5:
        found.append(f"No score gives more than {stars} stars while the abuse icon stands.")
    return found


def inspection_stars(sheet: Worksheet, result: InspectionScore) -> int | None:
    """This month's star at another score, with the hold, the cap and the cut points' own move."""
    if sheet.rating.unrated or result.score is None:
        return None
    cuts, month, rules = _recut(sheet, result.score), sheet.rating.refresh, sheet.edition.inspection
    return inspection_star(result, cuts, sheet.held, sheet.cms, month, rules).stars


def _recut(sheet: Worksheet, score: Decimal) -> CutPoints | None:
    if not (sheet.cut_points and sheet.peers):
        return sheet.cut_points
    scores = list(sheet.peers)
    insort(scores, score)
    shares = sheet.edition.inspection.percentiles
    limits = tuple(thousandths(percentile(scores, share)) for share in shares)
    return sheet.cut_points._replace(limits=limits)


def _cap(sheet: Worksheet) -> int:
    abuse = sheet.edition.inspection.abuse
    return abuse.cap if abuse and sheet.inspection.abuse_icon else 5


def line_for(sheet: Worksheet, stars: int) -> Decimal | None:
    """The highest score that is cut to so many stars or more; None if every score is."""

    if stars == 1:
        return None

    def falls_short(steps: int) -> bool:
        cuts = _recut(sheet, score := steps * THOUSANDTH)
        return cuts is not None and cuts.stars(score) < stars

    # The home's own score can move the line no further than this.
    ends = [
        _recut(sheet, score) for score in (Decimal(0), max(sheet.peers[-1:], default=Decimal(0)))
    ]
    low, high = (int(cuts.limits[5 - stars] / THOUSANDTH) if cuts else 0 for cuts in ends)
    first = bisect_left(range(high + 3), True, low, key=falls_short)
    return None if first == high + 3 else (first - 1) * THOUSANDTH


def _inspection(sheet: Worksheet) -> Iterator[Margin]:
    result, stars = sheet.inspection, sheet.rating.inspection
    if not (stars and sheet.cut_points and (score := result.score) is not None):
        return
    nearest = []
    if stars < _cap(sheet):
        line = line_for(sheet, stars + 1)
        held = line is None or line >= score
        nearest.append((score - THOUSANDTH if line is None or held else line, -1, held))
    if stars > 1 and (line := line_for(sheet, stars)) is not None:
        nearest.append((max(line, score) + THOUSANDTH, 1, line < score))
    for start, way, held in nearest:
        # Last month's score would bring last month's star back, and CMS's score, CMS's star.
        for tried in (start + step * way * THOUSANDTH for step in range(3)):
            then = inspection_stars(sheet, result._replace(score=tried))
            if tried >= 0 and then and (stars - then) * way > 0:
                yield Margin("inspection", then, tried, tried - score, held)
                break


def _staffing(sheet: Worksheet) -> Iterator[Margin]:
    result, rating, bands = sheet.staffing, sheet.rating, sheet.edition.staffing.stars
    if result.score is None or not (bands and rating.staffing) or result.exception:
        return
    # While CMS's star lies within an estimate's range, the score does not decide.
    if result.low != result.high and rating.staffing == rating.last_cms_staffing:
        return
    for better in (True, False):
        if step := bands.reach(rating.staffing, better):
            yield Margin("staffing", *step, step[1] - result.score)


def _quality(sheet: Worksheet) -> Iterator[Margin]:
    result, stars = sheet.quality, sheet.rating.quality
    if result.score is None or not stars or result.exception or result.basis == "published":
        return
    bands = quality_bands(sheet)
    ends = _range(sheet) if standing_quality(sheet) == stars else (result.score, result.score)
    for better, end in zip((True, False), ends, strict=True):
        if step := bands.reach(stars, better):
            change = step[1] - end
            if then := quality_stars(sheet, change):
                yield Margin("quality", then, result.score + change, change)


def quality_stars(sheet: Worksheet, change: Decimal | int) -> int | None:
    """The star with so many more points."""
    bands, cms = quality_bands(sheet), standing_quality(sheet)
    low, high = (bands.award(end + change) for end in _range(sheet))
    if cms and low <= cms <= high:
        return cms
    return None if sheet.quality.score is None else bands.award(sheet.quality.score + change)


def standing_quality(sheet: Worksheet) -> int | None:
    """CMS's quality star, if it stands in for an estimate."""
    rating = sheet.rating
    taken = rating.quality_basis == "estimated" and rating.quality == rating.last_cms_quality
    return rating.quality if taken else None


def _range(sheet: Worksheet) -> tuple[Decimal, Decimal]:
    long, short = sheet.quality.long_stay, sheet.quality.short_stay
    return Decimal(long.low + short.low), Decimal(long.high + short.high)


def quality_bands(sheet: Worksheet) -> Bands:
    return star_bands(sheet.quality.long_stay, sheet.quality.short_stay, sheet.edition.quality)


_MARGINS = {"inspection": _inspection, "staffing": _staffing, "quality": _quality}
