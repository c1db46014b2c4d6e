"""CMS's audits of what a home reports."""

from typing import Literal

from attrs import frozen

from .base import HomeEvent, event
from .months import check_quarter


@event("audit", "audit")
@frozen(kw_only=True)
class Audit(HomeEvent):
    """An audit's result. Its penalty starts at the first refresh to know of it, and lifts alone."""

    kind: Literal["pbj", "schizophrenia"]
    outcome: Literal["failed", "unanswered", "admitted", "passed"] = "failed"
    months: int | None = None  # where CMS extends the usual term
    quarter: str | None = None  # the PBJ quarter that was audited, such as 2025Q1

    def __attrs_post_init__(self) -> None:
        if self.months is not None and not 1 <= self.months <= 120:
            raise ValueError("a penalty lasts from 1 to 120 months")
        if self.quarter:
            check_quarter(self.quarter)
