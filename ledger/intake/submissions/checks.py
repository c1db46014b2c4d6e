"""Figures that a stored event may hold, but a new one may not."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from ....events.submissions import LEAST_INDEX

LEAST_HOURS = Decimal("0.001")
# By type of event, the field that holds a case-mix index, and the one that holds case-mix hours.
_INDEX = {"case_mix_index": "index", "averages": "case_mix_index"}
_HOURS = {"staffing_hours": "case_mix", "averages": "case_mix", "oscar_staffing": "expected"}


def implausible(event: Any) -> Iterator[str]:
    """Reported hours are divided by these."""
    if event.type in _INDEX:
        index = getattr(event, _INDEX[event.type])
        if index is not None and not LEAST_INDEX <= index < 10:
            yield f"a nursing case-mix index is from {LEAST_INDEX} to below 10, such as 1.35"
    if event.type in _HOURS:
        hours = getattr(event, _HOURS[event.type])
        if any(n and not LEAST_HOURS <= n <= 24 for n in (hours.rn, hours.total, hours.weekend)):
            yield f"{_HOURS[event.type]} hours a resident day are from {LEAST_HOURS} to 24"
