"""Surveys, their citations, and what becomes of them."""

import datetime as dt
from functools import cache, cached_property
from typing import Literal, TypeAlias, get_args

from attrs import frozen

from .base import HomeEvent, event

Kind: TypeAlias = Literal["standard", "complaint", "infection_control"]
Process: TypeAlias = Literal["IDR", "IIDR"]
MARKS = ("past_noncompliance", "waived", "also_complaint")


@frozen(cache_hash=True)
class Citation:
    tag: str
    severity: str
    past_noncompliance: bool = False
    waived: bool = False
    also_complaint: bool = False  # found on a complaint visit held with this survey
    dispute: Process | None = None

    def __str__(self) -> str:
        return self.shorthand

    @cached_property
    def shorthand(self) -> str:
        """As the log has it: `F689 J`, then any marks."""
        marks = (name for name in MARKS if getattr(self, name))
        return " ".join(filter(None, (self.tag, self.severity, *marks, self.dispute)))

    @staticmethod
    @cache
    def of(text: str) -> "Citation":
        """A country's 400,000 citations have a few thousand forms, so each form is made once."""
        tag, severity, *words = text.split()
        dispute = next((process for process in get_args(Process) if process in words), None)
        return Citation(tag, severity, dispute=dispute, **{name: name in words for name in MARKS})


@event("survey", "inspection")
@frozen(kw_only=True)
class Survey(HomeEvent):
    """A survey and its citations. Another of the same date and kind adds to it."""

    kind: Kind
    citations: tuple[Citation, ...] = ()
    separate: bool = False  # not the same survey as one of a nearby date
    at_once: bool = False  # given its own date as `known_on`, so it does not wait for CMS's listing


@event("survey_withdrawn", "inspection", typed=False)
@frozen(kw_only=True)
class SurveyWithdrawn(HomeEvent):
    """CMS no longer lists a standard survey, as when it corrects the date."""

    survey_date: dt.date


@event("revisit", "inspection")
@frozen(kw_only=True)
class Revisit(HomeEvent):
    survey_date: dt.date
    number: int

    def __attrs_post_init__(self) -> None:
        if self.origin == "user" and self.number < 1:
            raise ValueError("a revisit's number is 1 or more")


@frozen(kw_only=True)
class Ruling(HomeEvent):
    """Something that happens to one citation. `kind` tells two surveys of one date apart."""

    survey_date: dt.date
    tag: str
    kind: Kind | None = None


@event("dispute", "inspection")
@frozen(kw_only=True)
class Dispute(Ruling):
    process: Process = "IDR"


@event("idr_outcome", "inspection")
@frozen(kw_only=True)
class IdrOutcome(Ruling):
    outcome: Literal["upheld", "changed", "deleted"]
    severity: str | None = None
    process: Process = "IDR"

    def __attrs_post_init__(self) -> None:
        if self.outcome == "changed" and not self.severity:
            raise ValueError('an outcome of "changed" needs the new severity')


@event("citation_changed", "inspection", typed=False)
@frozen(kw_only=True)
class CitationChanged(Ruling):
    """CMS lists a citation differently, or (with no `citation`) has withdrawn it."""

    citation: Citation | None = None
