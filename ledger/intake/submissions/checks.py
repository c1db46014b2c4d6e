"""Figures that a stored event may hold, but a new one may not."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

LEAST_INDEX = Decimal("0.1")  # the lowest of PDPM's groups has 0.62
LEAST_HOURS = Decimal("0.001")


def implausible(event: Any) -> Iterator[str]:
    """Reported hours are divided by these."""
    index = (
        event.index if event.type == "case_mix_index" else getattr(event, "case_mix_index", None)
    )
    if index is not None and not LEAST_INDEX <= index < 10:
        yield f"a nursing case-mix index is from {LEAST_INDEX} to below 10, such as 1.35"
    for field in ("case_mix", "expected"):
        hours = [getattr(getattr(event, field, None), n, None) for n in ("rn", "total", "weekend")]
        if any(value and not LEAST_HOURS <= value <= 24 for value in hours):
            yield f"{field} hours a resident day are from {LEAST_HOURS} to 24"
