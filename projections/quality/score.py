"""Measure points to the long-stay, short-stay and overall quality ratings."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ..arithmetic import nearest
from ..causes import listing
from ..rules import Edition
from ..rules.bands import Bands
from ..rules.schema import STAYS, QualityRules, Stay
from .inputs import QualityInputs, Sanction
from .lines import PREVIEWED, QualityLine, StayLines, stay_lines

UNVALIDATED = "CMS could not validate the data behind the quality rating, and set it itself"
AUDIT_TERMS = "what follows from such an audit is known only second-hand"
PREVIEW = (
    "a preview from the home's own MDS records, joined to CMS's earlier quarters; the other "
    "measures stay as last known"
)
NO_TABLES = "the quality tables of these years are not known, so only CMS's own star can be shown"


class StayScore(NamedTuple):
    basis: str | None = None
    stars: int | None = None
    score: int | None = None
    lines: Sequence[QualityLine] = ()
    scale: Fraction = Fraction(1)  # short stays are scaled up to count as much as long ones
    low: int = 0  # the scores possible
    high: int = 0
    events: tuple[int, ...] = ()  # CMS's figures, where the star is carried over


class QualityScore(NamedTuple):
    basis: str | None = None
    stars: int | None = None
    score: Decimal | None = None
    long_stay: StayScore = StayScore()
    short_stay: StayScore = StayScore()
    low: int | None = None  # the stars possible, if estimated
    high: int | None = None
    exception: str | None = None  # why the star does not follow from the score
    notes: tuple[str, ...] = ()
    events: tuple[int, ...] = ()


def assess(inputs: QualityInputs, edition: Edition) -> QualityScore:
    if edition.quality.method == "published":
        return QualityScore(notes=(NO_TABLES,))
    if inputs.sources or inputs.sanction or inputs.unvalidated:
        result = _assess(inputs, edition.quality)
        if inputs.sanction and edition.rules["quality.audit"].unconfirmed:
            return result._replace(notes=(*result.notes, AUDIT_TERMS))
        return result
    return _without_values(edition.quality)


@cache
def _without_values(rules: QualityRules) -> QualityScore:
    return _assess(QualityInputs({}, {}, {}, ""), rules)


def _assess(inputs: QualityInputs, rules: QualityRules) -> QualityScore:
    long_lines = stay_lines("long_stay", inputs, rules)
    short_lines = stay_lines("short_stay", inputs, rules)
    long, short = _stay("long_stay", long_lines, rules), _stay("short_stay", short_lines, rules)
    if missing := list(dict.fromkeys(long_lines.missing + short_lines.missing)):
        note = f"measure values are missing; {listing(missing)} would supply them"
        result = QualityScore(long_stay=long, short_stay=short, notes=(note,))
    elif not (long.lines or short.lines):
        why = "not rated: too few measures have enough cases"
        result = QualityScore("computed", None, None, long, short, exception=why)
    elif rules.method == "quintiles":
        result = _rescaled(long, short, rules)
    else:
        result = _summed(long, short, rules)
        if any(s.basis == "estimated" and _is_previewed(s) for s in (long, short)):
            low, high = result.low or result.stars, result.high or result.stars
            result = result._replace(basis="estimated", low=low, high=high, notes=(PREVIEW,))
    if inputs.sanction and inputs.sanction.effect != "minimum":
        return _sanctioned(result, inputs.sanction)
    if inputs.unvalidated:
        long, short = (stay._replace(basis=None, stars=None) for stay in (long, short))
        return QualityScore(None, None, result.score, long, short, notes=(UNVALIDATED,))
    return result


def _is_previewed(stay: StayScore) -> bool:
    return any(line.why == PREVIEWED for line in stay.lines)


@cache
def scale_of(stay: Stay, rules: QualityRules) -> Fraction:
    return Fraction(rules.most("long_stay"), rules.most(stay) or 1)


def scaled(points: int, scale: Fraction) -> int:
    return nearest(points * scale.numerator, scale.denominator)


def _stay(stay: Stay, found: StayLines, rules: QualityRules) -> StayScore:
    if found.missing:
        return StayScore()
    lines = found.lines
    if not lines or rules.method == "quintiles":
        return StayScore("computed", lines=lines)
    scale = scale_of(stay, rules)
    _, _, points, lows, highs, _, whys = zip(*lines, strict=True)
    score = scaled(sum(filter(None, points)), scale)
    low, high = scaled(sum(lows), scale), scaled(sum(highs), scale)
    is_sure = low == high and PREVIEWED not in whys
    basis = "computed" if is_sure else "estimated"
    return StayScore(basis, rules.stars_for(stay).award(score), score, lines, scale, low, high)


def star_bands(long: StayScore, short: StayScore, rules: QualityRules) -> Bands:
    """A home with one kind of stay takes that kind's rating."""
    if rules.method == "quintiles" or (long.lines and short.lines):
        return rules.stars_for()
    return rules.stars_for("long_stay" if long.lines else "short_stay")


def _summed(long: StayScore, short: StayScore, rules: QualityRules) -> QualityScore:
    bands = star_bands(long, short, rules)
    score = (long.score or 0) + (short.score or 0)
    low, high = long.low + short.low, long.high + short.high
    stars = bands.award(score)
    if low == high:
        return QualityScore("computed", stars, Decimal(score), long, short)
    return QualityScore(
        "estimated", stars, Decimal(score), long, short, bands.award(low), bands.award(high)
    )


def _rescaled(long: StayScore, short: StayScore, rules: QualityRules) -> QualityScore:
    """The method of 2008: points for the measures that have them, on the scale of all ten."""
    lines = [line for line in (*long.lines, *short.lines) if line.points is not None]
    available = sum(rules.measures[line.measure].points.most for line in lines)
    earned = sum(line.points or 0 for line in lines)
    exact = Decimal(earned * sum(map(rules.most, STAYS))) / available
    # Cut off, not rounded: the guide sets the unrounded score against its cut points.
    score = exact.quantize(Decimal("0.01"), ROUND_DOWN)
    return QualityScore("computed", rules.stars_for().award(score), score, long, short)


def _sanctioned(result: QualityScore, sanction: Sanction) -> QualityScore:
    stars = 1 if sanction.effect == "one_star" else None
    why = f"after an audit of schizophrenia coding (lifts in {sanction.lifts})"
    return result._replace(
        basis="computed",
        stars=stars,
        long_stay=result.long_stay._replace(basis="computed", stars=stars),
        short_stay=result.short_stay._replace(basis="computed", stars=None),
        low=None,
        high=None,
        exception=f"{'one star' if stars else 'not rated'}, {why}",
        events=(sanction.event,),
    )
