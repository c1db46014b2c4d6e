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
    if not (before.lines and after.lines):
        return causes
    scored = before.score is not None and after.score is not None
    unit = "points" if scored else "stars"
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


def shown(line: StaffingLine) -> str:
    if line.value is None:
        return "none"
    return f"{line.value:.1f}%" if line.measure.endswith("turnover") else str(line.value)
