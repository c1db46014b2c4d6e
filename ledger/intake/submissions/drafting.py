"""The drafts of one ingest's submissions, with the rules and the log that they are read against."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from ....events.base import AnyEntry, Draft, Entry, Origin
from ....events.errors import Problem
from ....events.facility import Facility
from ....events.months import first_day, month_of, shift
from ....events.states import state_of
from ....events.submissions import Quarter, QuarterEvent, days_of
from ....projections.facts.context import rulebook_of
from ....projections.facts.filings import Filings
from ....projections.facts.history import current, standing
from ....projections.rules.submissions import SubmissionRules
from ....projections.staffing.schedule import first_refresh
from ..kind import Intake
from .pseudonyms import Pseudonyms


class Drafting:
    def __init__(self, intake: Intake) -> None:
        self.log, self.progress, self.ccn = intake.log, intake.progress, intake.ccn
        self.waiting = intake.waiting
        self.warn = intake.warnings.append
        self.book = rulebook_of(self.log.shared())
        self.drafts: list[Draft] = []
        self.names: dict[str, str | None] = {}
        self.states: dict[str, str] = {}
        self.staffed: dict[int, list[int]] = {}  # by a payroll's place in `drafts`: its workdays
        self.rejections: list[Problem] = []  # by CMS, of the uploads: told with any refusal
        self.pseudonyms = Pseudonyms(self.log, intake.read_only)
        self._rules: dict[Quarter, SubmissionRules] = {}

    def rules(self, quarter: Quarter) -> SubmissionRules:
        """Those of the first month after a quarter that has any: older quarters are stored too."""
        month = month_of(days_of(quarter)[-1])
        while quarter not in self._rules:
            month = shift(month, 1)
            if (edition := self.book.find(month)) and edition.submissions.case_mix:
                self._rules[quarter] = edition.submissions
        return self._rules[quarter]

    def dated(self, ccn: str, quarter: Quarter) -> dict[str, Any]:
        """The fields of a PBJ event: it counts from the refresh in which CMS first uses it."""
        known_on = first_day(first_refresh(quarter, self.rules(quarter)))
        return {"ccn": ccn, "quarter": quarter, "date": days_of(quarter)[-1], "known_on": known_on}

    def add(self, event: Any, origin: Origin) -> None:
        self.drafts.append(Draft(event, origin))

    def logged(self, ccns: Collection[str]) -> dict[str, list[AnyEntry]]:
        """These homes' events, less those that were undone."""
        homes = self.log.by_home(ccns)
        return {ccn: standing(current(found)) if found else [] for ccn, found in homes.items()}

    def filings(self, ccns: Collection[str]) -> dict[str, Filings]:
        """What these homes have submitted, with this ingest's drafts so far."""
        entries = self.logged(ccns)
        for seq, (event, _) in enumerate((*self.drafts, *self.waiting), self.log.head()[0] + 1):
            entries.get(getattr(event, "ccn", ""), []).append(Entry(seq, event))
        filings = {ccn: Filings() for ccn in entries}
        for ccn, own in entries.items():
            for entry in own:
                if isinstance(entry.event, QuarterEvent):
                    filings[ccn].apply(entry)
        return filings

    def finished(self) -> list[Draft]:
        return [*self._facilities(), *self.drafts]

    def _facilities(self) -> Iterator[Draft]:
        """A home is listed from its first PBJ quarter. Listing it later could undo its closure."""
        first: dict[str, tuple[tuple[bool, date], Draft]] = {}
        for draft in self.drafts:
            event: Any = draft.event
            if hasattr(event, "ccn"):
                rank = (event.type not in ("pbj_quarter", "pbj_payroll"), event.known_on)
                if event.ccn not in first or rank < first[event.ccn][0]:
                    first[event.ccn] = (rank, draft)
        for ccn, entries in self.logged(first).items():
            (no_hours, known_on), (event, origin) = first[ccn]
            listed = [e.known_on for _, e in entries if e.type == "facility"]
            if not listed or (known_on < min(listed) and not no_hours):
                state = None if listed else self.states.get(ccn) or state_of(ccn)
                name = self.names.get(ccn)
                yield Draft(
                    Facility(ccn=ccn, date=event.date, known_on=known_on, state=state, name=name),
                    origin,
                )
