"""All that an exhibit is made from. It needs no ledger, so the other side can make it again."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from attrs import Factory, frozen

from ...events.base import AnyEntry, Entry
from ...events.months import Month
from .peers import Peers


@frozen
class Named:
    """A citation, by its tag and, if need be, its survey's date; and a letter to lower it to."""

    tag: str
    survey_date: date | None = None
    letter: str | None = None

    def __str__(self) -> str:
        day, letter = self.survey_date, self.letter
        return self.tag + (f"@{day}" if day else "") + (f"={letter}" if letter else "")


@frozen(kw_only=True)
class Brief:
    """What the preparer asked for."""

    dated: date
    preparer: str | None = None
    matter: str | None = None
    since: Month | None = None
    citation: Named | None = None
    assumed: tuple[Named, ...] = ()  # deleted, or lowered
    notes: bool = False
    all_citations: bool = False


@frozen(kw_only=True)
class Heading:
    ccn: str
    month: Month
    current: Month  # the ledger's refresh
    head: str  # of the log
    version: str  # fivestar's
    pin: str
    brief: Brief


class Fact(NamedTuple):
    """An event, and for one of CMS's, where it was read."""

    seq: int
    event: Any
    file: str = ""
    digest: str = ""
    line: int | None = None


@frozen
class Stated:
    """A staffing or quality rating whose inputs are not in the evidence."""

    basis: str | None
    stars: int | None
    score: Decimal | None
    low: int | None
    high: int | None


@frozen
class Surroundings:
    """What a fold of one home takes on trust, by month."""

    peers: dict[Month, Peers] = Factory(dict)
    staffing: dict[Month, Stated] = Factory(dict)
    quality: dict[Month, Stated] = Factory(dict)


@frozen(kw_only=True)
class Evidence:
    heading: Heading
    facts: tuple[Fact, ...]  # the home's events, and those that homes share
    as_known: Surroundings
    restated: Surroundings
    rules: Mapping[str, str]  # the rule files

    @property
    def own(self) -> list[AnyEntry]:
        return [Entry(f.seq, f.event) for f in self.facts if getattr(f.event, "ccn", None)]

    @property
    def shared(self) -> list[AnyEntry]:
        return [Entry(f.seq, f.event) for f in self.facts if not getattr(f.event, "ccn", None)]

    @property
    def files(self) -> list[Fact]:
        """CMS's."""
        return [fact for fact in self.facts if fact.event.type == "release_file"]
