"""Why a staffing score moved."""

from decimal import Decimal

from ..causes import Cause
from ..rules.schema import STAFFING_MEASURES
from .score import StaffingLine, StaffingScore


def between(before: StaffingScore, after: StaffingScore) -> list[Cause]:
    causes = []
    hours, turnover, audit = (
        tuple(seq for seq in getattr(after.inputs, part) if seq not in getattr(before.inputs, part))
        for part in ("hours_events", "turnover_events", "audit_events")
    )
    if before.exception != after.exception:
        text = after.exception or f"no longer {before.exception}"
        lifted = () if after.inputs.audit_events else before.inputs.audit_events
        events = audit or (lifted + hours if after.exception else lifted or hours)
        causes.append(Cause("exception", text, None, events))
    unit = "stars" if after.score is None else "points"
    if not before.lines and after.inputs.from_submissions:
        causes += [_first(line, unit, after) for line in after.lines]
    if not (before.lines and after.lines):
        return causes
    scored = before.score is not None and after.score is not None
    change = 0
    for was, now in zip(before.lines, after.lines, strict=False):
        if was.points != now.points:
            points = (now.points or 0) - (was.points or 0)
            change += points
            got = " -> ".join(
                "no" if line.points is None else str(line.points) for line in (was, now)
            )
            text = f"{STAFFING_MEASURES[now.measure]} {shown(was)} -> {shown(now)} ({got} {unit})"
            text += f"; {now.why}" if now.why else ""
            events = hours if now.measure.endswith("hours") else turnover
            causes.append(Cause("measure", text, Decimal(points) if scored else None, events))
    if scored and (rest := (after.score or 0) - (before.score or 0) - change):
        text = "rescaling for turnover measures that are not available"
        causes.append(Cause("rescaling", text, Decimal(rest), turnover))
    return causes


def _first(line: StaffingLine, unit: str, after: StaffingScore) -> Cause:
    """What a home's first score from its own submissions is made of."""
    got = line.why or f"{line.points} {unit}"
    inputs = after.inputs
    events = inputs.hours_events if line.measure.endswith("hours") else inputs.turnover_events
    return Cause(
        "measure", f"{STAFFING_MEASURES[line.measure]} {shown(line)} ({got})", None, events
    )


def shown(line: StaffingLine) -> str:
    if line.value is None:
        return "none"
    return f"{line.value:.1f}%" if line.measure.endswith("turnover") else str(line.value)
