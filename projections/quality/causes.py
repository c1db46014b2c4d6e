"""Why a quality score moved."""

from decimal import Decimal

from ..arithmetic import weighted
from ..causes import Cause
from ..rules.schema import STAYS, Measure, QualityRules
from .lines import QualityLine
from .score import QualityScore, StayScore


def between(before: QualityScore, after: QualityScore, rules: QualityRules) -> list[Cause]:
    """Both scores were made under `rules`."""
    causes = []
    if before.exception != after.exception:
        text = after.exception or f"no longer {before.exception}"
        causes.append(Cause("exception", text, None, after.events or before.events))
    for stay in STAYS:
        causes += _stay(stay.replace("_", "-"), getattr(before, stay), getattr(after, stay), rules)
    if rules.method == "quintiles" and before.score is not None and after.score is not None:
        rest = after.score - before.score - sum(cause.points or 0 for cause in causes)
        if rest:
            causes.append(Cause("rescaling", "rescaling for measures that are left out", rest))
    return causes


def _stay(name: str, before: StayScore, after: StayScore, rules: QualityRules) -> list[Cause]:
    if bool(before.lines) != bool(after.lines):
        events = tuple({line.event: 0 for line in after.lines if line.event})
        text = f"{name} measures {'can now' if after.lines else 'can no longer'} be scored"
        return [Cause("measure", text, Decimal((after.score or 0) - (before.score or 0)), events)]
    causes, scale = [], "" if after.scale == 1 else f", x {float(after.scale):g}"
    for was, now in zip(before.lines, after.lines, strict=True):
        if was.points != now.points:
            measure = rules.measures[now.measure]
            got = f"{was.points or 0} -> {now.points or 0} points"
            text = f"{name} {measure.title} {shown(was, measure)} -> {shown(now, measure)}"
            text += f" ({got}{scale})" + (f"; {now.why}" if now.why else "")
            points = weighted((now.points or 0) - (was.points or 0), after.scale)
            causes.append(Cause("measure", text, points, (now.event,) if now.event else ()))
    return causes


def shown(line: QualityLine, measure: Measure) -> str:
    if line.value is None:
        return "none"
    return str(line.value) if measure.per_1000_days else f"{line.value.scaleb(2):f}%"
