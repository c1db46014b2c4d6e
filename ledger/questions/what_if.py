"""What-if: events tried on a home and never stored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from attrs import evolve, frozen

from ...events.base import Draft, Event, Origin
from ...events.errors import Refused
from ...events.inspection import IdrOutcome, Survey
from ...events.months import first_day, refresh_of, shift
from ...events.progress import no_progress
from ...events.quality import QmRefresh
from ...events.readers.batch import gather
from ...events.readers.fields import Spelling
from ...events.readers.sources import StrPath
from ...projections.causes import Change, listing, sentence
from ...projections.explanation.changes import changes
from ...projections.explanation.levers import Lever, levers, with_more_hours
from ...projections.fold.rating import Rating, Worksheet, moved
from ...projections.staffing.retyped import rounding_doubts
from ..intake.checks import checked
from ..intake.ingest import plan, read_others
from ..intake.kind import Intake
from .reach import with_peers, within_reach
from .view import View

FLAGS = Origin("the what-if options")


@frozen(kw_only=True)
class Scenario:
    """The common cases. A citation is a tag and, if that tag was cited twice, a survey date."""

    delete: Sequence[tuple[str, date | None]] = ()
    downgrade: Sequence[tuple[str, date | None, str]] = ()
    clean_survey: bool = False
    rn_hours: Decimal = Decimal(0)  # more, a resident day
    other_hours: Decimal = Decimal(0)
    measures: Mapping[str, str] = {}


class WhatIf(NamedTuple):
    before: Worksheet  # the same month, without the events
    after: Worksheet
    changes: list[Change]
    others: list[tuple[Rating, Rating]]  # other homes whose stars would move
    events: dict[int, Draft]
    warnings: list[str]


def what_if(
    view: View, ccn: str, paths: Iterable[StrPath], scenario: Scenario, fixed: bool
) -> WhatIf:
    """At the view's month if that is `fixed`; else at the first refresh to see all the events."""
    warnings: list[str] = []
    drafts, problems = [], []
    if paths := list(paths):
        planned = plan(gather(paths), None)
        if planned.releases or planned.batch.exports:
            raise Refused("what-if takes event files; to try a release, use `ingest --dry-run`")
        drafts, problems = planned.batch.drafts, planned.batch.problems
        drafts += read_others(planned, Intake(view.log, no_progress, warnings, ccn, read_only=True))
    if not fixed:
        view.move_to(max([view.month, *(refresh_of(draft.event.known_on) for draft in drafts)]))
        if _waits(view, ccn, drafts):
            view.move_to(shift(view.month, 1))
    month, before = view.month, view.sheet(ccn)
    drafts += [Draft(event, FLAGS) for event in _events(scenario, before)]
    drafts = checked(view.log, drafts, None, problems)
    if late := [draft for draft in drafts if refresh_of(draft.event.known_on) > month]:
        warnings.append(f"{len(late)} of the events are not yet known in {month}.")

    warnings += _unscored(drafts, before)

    ccns = {ccn, *(c for draft in drafts if (c := getattr(draft.event, "ccn", None)))}
    sheets = {sheet.rating.ccn: sheet for sheet in view.sheets(within_reach(view, ccns), drafts)}
    if ccn not in sheets:
        raise Refused(f"with these events, home {ccn} is closed in {month} and has no rating")
    after = sheets.pop(ccn)
    home, context = view.standing(ccn, month, drafts)
    others = moved(
        view.ratings(sheets.keys() & view.log.homes().keys()), (s.rating for s in sheets.values())
    )
    numbered = dict(enumerate(drafts, view.log.head()[0] + 1))
    found = changes(home, before, after, context)
    warnings += map(sentence, after.inspection.notes if home.record.inspection.typed else ())
    if (staffing := after.staffing.inputs).turnover and not staffing.counted:
        warnings += map(sentence, rounding_doubts(staffing.turnover, after.edition.staffing))
    return WhatIf(before, after, found, others, numbered, warnings)


def rank_levers(view: View, ccn: str) -> tuple[Worksheet, list[Lever]]:
    sheet = with_peers(view, view.sheet(ccn))
    return sheet, levers(sheet)


def _waits(view: View, ccn: str, drafts: Sequence[Draft]) -> bool:
    """Whether a survey to be tried does not count until the month after this one's release."""
    tried = {(e.date, getattr(e, "kind", None)) for e, _ in drafts if e.type == "survey"}
    return bool(
        tried and tried & view.standing(ccn, view.month, drafts)[0].record.inspection.waiting
    )


def _events(scenario: Scenario, sheet: Worksheet) -> Iterator[Event]:
    ccn, day = sheet.rating.ccn, first_day(sheet.rating.refresh)
    common: dict[str, Any] = {"ccn": ccn, "date": day, "note": "what-if"}
    cited = sheet.inspection.placed or sheet.inspection.basis == "computed"
    if (scenario.delete or scenario.downgrade or scenario.clean_survey) and not cited:
        raise Refused(
            f"the ledger has no citations for home {ccn} in {sheet.rating.refresh}; "
            "ingest that month's HealthCitations file"
        )
    for tag, when in scenario.delete:
        yield IdrOutcome(
            **common, survey_date=_cited_on(sheet, tag, when), tag=tag, outcome="deleted"
        )
    for tag, when, severity in scenario.downgrade:
        when = _cited_on(sheet, tag, when)
        yield IdrOutcome(**common, survey_date=when, tag=tag, outcome="changed", severity=severity)
    if scenario.clean_survey:
        survey = Survey(**common, kind="standard", separate=True)
        yield evolve(
            survey, date=day - timedelta(1)
        )  # with a known_on of its own, to count at once
    if scenario.rn_hours or scenario.other_hours:
        hours = sheet.staffing.inputs.hours
        if not hours or hours.reported.total is None or sheet.edition.staffing.hours_from != "pbj":
            raise Refused(f"the ledger has no PBJ hours for home {ccn} to add to")
        more = with_more_hours(hours, scenario.rn_hours, scenario.other_hours)
        yield evolve(more, **common, known_on=day, origin="user", corrects=None)
    if scenario.measures:
        try:
            yield Spelling().event({"type": "qm_refresh", **common, "values": scenario.measures})
        except ValueError as error:
            raise Refused("; ".join(error.args)) from None


def _unscored(drafts: Sequence[Draft], sheet: Worksheet) -> Iterator[str]:
    scored = {key for name, m in sheet.edition.quality.measures.items() for key in (name, *m.codes)}
    for event, _ in drafts:
        for code in (*event.values, *event.quarters) if isinstance(event, QmRefresh) else ():
            if code not in scored:
                yield f"These rules do not score measure {code}."


def _cited_on(sheet: Worksheet, tag: str, when: date | None) -> date:
    lines = sheet.inspection.lines
    days = sorted({line.date for line in lines if line.tag == tag})
    if when or len(days) == 1:
        return when or days[0]
    if days:
        raise Refused(
            f"{tag} was cited on {listing(list(map(str, days)))}: say which, as {tag}@{days[-1]}"
        )
    live = listing(sorted({line.tag for line in lines}), most=30) or "none"
    raise Refused(f"home {sheet.rating.ccn} has no live citation {tag}; it has {live}")
