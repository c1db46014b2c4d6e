"""An exhibit's figures: each month before and after the case, from the evidence alone."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from ...events.base import AnyEntry
from ...events.errors import Refused
from ...events.months import Month, first_day, refresh_of
from ..explanation.trail import Moment, Trail, composition, moments
from ..facts.history import in_force, target_of
from ..fold.rating import Worksheet
from ..inspection.lines import Line
from .case import Case, case_of
from .evidence import Evidence
from .replay import replay


class Compared(NamedTuple):
    """One month."""

    before: Worksheet  # as CMS had the citations, if it has a release; else as known then
    after: Worksheet | None  # with hindsight, and any scenario; None if it is then not listed

    @property
    def month(self) -> Month:
        return self.before.rating.refresh

    @property
    def is_published(self) -> bool:
        rating = self.before.rating
        return bool(rating.cms_overall or rating.cms_inspection)

    @property
    def is_rescored(self) -> bool:
        return bool(self.after and self.before.inspection.score != self.after.inspection.score)

    @property
    def is_uncut(self) -> bool:
        """Whether a new score lacks the cut points that would give it a star."""
        after = self.after
        scored = after and after.inspection.score is not None and not after.rating.unrated
        return bool(self.is_rescored and after and scored and not after.cut_points)

    @property
    def is_moved(self) -> bool:
        """Whether the stars differ."""
        return not self.is_uncut and self.before.rating.stars != (
            self.after and self.after.rating.stars
        )


class Exhibit(NamedTuple):
    evidence: Evidence
    case: Case
    months: list[Compared]
    focus: Compared  # the month whose working is shown
    uncounted: list[Month]  # in which the ledger has no citations for the case to alter
    moments: list[Moment]  # as known then
    if_upheld: Worksheet | None  # the last month, were the open disputes to fail


def exhibit(evidence: Evidence) -> Exhibit:
    heading, own = evidence.heading, evidence.own
    ccn, since = heading.ccn, heading.brief.since or ""
    known = replay(evidence, own, changes=True)
    as_listed = replay(evidence, _as_cms_had_them(own))
    listed = {
        refresh_of(event.known_on)
        for _, event in in_force(own)
        if event.type == "published" and (event.inspection or "citations" in event.covers)
    }
    before = {
        month: as_listed.sheets.get(month, sheet) if month in listed else sheet
        for month, sheet in known.sheets.items()
        if month >= since
    }
    if not before:
        raise Refused(f"home {ccn} is not listed in any month from {since} to {heading.month}")
    scored = {(line.date, line.tag) for sheet in before.values() for line in weighed(sheet)}
    case = case_of(own, heading.brief, scored)
    # Known at no refresh, so that only hindsight applies them, and after every real outcome.
    assumed = [citation.outcome(ccn, date.max) for citation in case.told if citation.assumed]
    after = replay(evidence, [*own, *assumed], restate=True).sheets
    months = [Compared(sheet, after.get(month)) for month, sheet in before.items()]
    altered = [citation.survey_date for citation in case.told if citation.is_altered]
    uncounted = [
        month
        for month, sheet in before.items()
        if altered and min(altered) < first_day(month) and _lacks_citations(sheet)
    ]
    told = [_opened(known, moment) for moment in moments(known) if moment.refresh >= since]
    upheld = _if_upheld(evidence, case, months[-1].month)
    return Exhibit(evidence, case, months, _focus(months), uncounted, told, upheld)


def weighed(sheet: Worksheet) -> list[Line]:
    """The citations of the cycles that count."""
    return [line for line in sheet.inspection.lines if sheet.inspection.weight(line.cycle)]


def _as_cms_had_them(own: Sequence[AnyEntry]) -> list[AnyEntry]:
    """Without the user's disputes and outcomes, nor their amendments of CMS's surveys."""
    amended = {
        seq for seq, event in own if event.origin == "release" and event.domain == "inspection"
    }
    kept = []
    for entry in own:
        event = entry.event
        ruling = event.type in ("dispute", "idr_outcome")
        if event.origin == "user" and (ruling or target_of(event) in amended):
            amended.add(entry.seq)
        else:
            kept.append(entry)
    return kept


def _lacks_citations(sheet: Worksheet) -> bool:
    return sheet.inspection.basis != "computed" and not sheet.inspection.placed


def _focus(months: Sequence[Compared]) -> Compared:
    """The first that makes the case, a published one if it can be; else the last."""
    moved, rescored = [m for m in months if m.is_moved], [m for m in months if m.is_rescored]
    for found in ([m for m in moved if m.is_rescored], moved, rescored):
        if found:
            return next((month for month in found if month.is_published), found[0])
    return months[-1]


def _opened(trail: Trail, moment: Moment) -> Moment:
    if moment.before or not moment.rating:
        return moment
    return moment._replace(changes=composition(trail.sheets[moment.refresh]))


def _if_upheld(evidence: Evidence, case: Case, month: Month) -> Worksheet | None:
    ccn, day = evidence.heading.ccn, first_day(month)
    failed = [
        c._replace(letter=c.standing).outcome(ccn, day)
        for c in case.told
        if c.status == "open" and c.decisive.known_on <= day
    ]
    return replay(evidence, [*evidence.own, *failed]).sheets.get(month) if failed else None
