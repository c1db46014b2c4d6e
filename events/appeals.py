"""The letters that start an appeal's clocks, and what a home does about them. No star uses them."""

import datetime as dt
from typing import Literal

from attrs import frozen

from .base import HomeEvent, event

UNRATED = ("notice", "appeal_step")
MOST_IDR_DAYS = 365


@event("notice", "appeal")
@frozen(kw_only=True)
class Notice(HomeEvent):
    """Its `date` is the one printed on the letter."""

    kind: Literal[
        "statement_of_deficiencies", "penalty", "remedy", "iidr_offer", "collection", "decision"
    ]
    survey_date: dt.date
    received: dt.date | None = None
    idr_days: int | None = None  # that the state allows

    def __attrs_post_init__(self) -> None:
        if self.received and self.received < self.date:
            raise ValueError(f"received {self.received} is before the notice's date, {self.date}")
        if self.idr_days is None:
            return
        if self.kind != "statement_of_deficiencies":
            raise ValueError("idr_days belongs on a statement_of_deficiencies")
        if not 1 <= self.idr_days <= MOST_IDR_DAYS:
            raise ValueError(f"idr_days is from 1 to {MOST_IDR_DAYS}")


@event("appeal_step", "appeal")
@frozen(kw_only=True)
class AppealStep(HomeEvent):
    """A step was taken that no dispute or outcome records."""

    step: Literal["hearing", "waiver", "escrow_payment", "appeals_board"]
    survey_date: dt.date
