"""The rawest inspection input that the ledger has for a refresh."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ...events.months import Month, first_day, refresh_of
from ...events.release import Cycle
from ..causes import listing
from ..facts.context import Context
from ..facts.inspection import InspectionFacts, Key
from ..facts.record import Record
from ..rules import Edition
from ..rules.schema import InspectionRules
from .accounting import Basis, accounted
from .cycles import Placed, place
from .doubts import doubts
from .score import InspectionScore, from_citations, from_cycle_scores

NO_CITATIONS = "no citations came for this home; CMS's HealthCitations file would supply them"
NO_DATES = (
    "no survey dates came with this home's citations, so a newer survey that found nothing, or a "
    "revisit, would be missed; CMS's ProviderInfo file has them"
)


class InspectionInputs(NamedTuple):
    placed: Sequence[Placed] | None = None
    revisits: Mapping[date, int] = {}
    dates_known: bool = True
    cycles: Sequence[Cycle] = ()
    score: Decimal | None = None
    abuse_icon: bool = False
    too_new: bool = False
    notes: tuple[str, ...] = ()
    events: tuple[int, ...] = ()
    # An earlier month's citations: as CMS's cycle scores may have counted them, and as they are.
    bases: Sequence[Basis] = ()
    now: Basis | None = None
    own_notes: tuple[str, ...] = ()  # in place of `notes`, if those citations can be used


def gather(record: Record, context: Context, edition: Edition) -> InspectionInputs:
    facts, releases = record.inspection, record.last_release
    cited = record.last_covered("citations")
    scores, star = releases.get("scores"), releases.get("inspection")
    # A later release that knows more than the citations do makes them out of date.
    newer = max(
        record.last_covered("scores"),
        record.last_covered("inspection") if star and star.event.inspection else "",
        refresh_of(facts.last_listed) if facts.last_listed > date.min else "",
    )
    rules, month, scored = edition.inspection, context.month, record.last_covered("scores")
    notes = tuple(doubts(facts, month)) if facts.typed else ()
    if cited >= newer and (cited or facts.visits):
        dated = record.last_covered("survey_dates")
        placed, revisits = _basis(facts, facts.waiting, month, rules)
        notes += (NO_DATES,) * (dated < cited)
        return InspectionInputs(placed, revisits, not cited or bool(dated), notes=notes)

    with_citations, notes = notes, (NO_CITATIONS,)
    if facts.typed:
        numbers = listing([str(entry.seq) for entry in facts.typed], most=5)
        notes = (f"your own inspection events ({numbers}) are not counted: {NO_CITATIONS}",)
    icon = bool(
        edition.inspection.abuse and (e := releases.get("abuse_icon")) and e.event.abuse_icon
    )
    if not scores or record.last_covered("scores") < record.last_covered("inspection"):
        return InspectionInputs(abuse_icon=icon, notes=notes)
    if not context.published_under("inspection"):
        return InspectionInputs(notes=("CMS's cycle scores were made under other rules", *notes))
    event = scores.event
    inputs = InspectionInputs(
        cycles=event.cycles,
        score=event.score,
        abuse_icon=icon,
        too_new=event.too_new,
        notes=notes,
        events=(scores.seq,),
    )
    if not "" < cited < scored == newer:
        return inputs
    now = _basis(facts, facts.waiting, month, rules)
    same = facts.is_as_listed and scored >= month
    bases = [now] if same else _as_cms_had_them(facts, scored, rules)
    note = (
        f"the citations are those of {cited}, and CMS's cycle scores those of {scored}; "
        f"the HealthCitations file of {scored} would bring them up to date"
    )
    return inputs._replace(bases=bases, now=now, own_notes=(*with_citations, note))


def _basis(
    facts: InspectionFacts, without: set[Key], month: Month, rules: InspectionRules
) -> Basis:
    visits = facts.visits
    if without:
        visits = {key: visit for key, visit in visits.items() if key not in without}
    return Basis(place(visits.values(), month, rules), facts.revisits)


def _as_cms_had_them(facts: InspectionFacts, month: Month, rules: InspectionRules) -> list[Basis]:
    if facts.is_as_listed:
        return [_basis(facts, set(), month, rules)]
    listed, told = facts.as_of(date.min), facts.as_of(first_day(month))
    unlisted = {key for key in told.visits.keys() - listed.visits.keys() if key[1] == "standard"}
    return [
        _basis(listed, set(), month, rules),
        _basis(told, unlisted | facts.waiting, month, rules),
    ]


def assess(inputs: InspectionInputs, edition: Edition) -> InspectionScore:
    if inputs.placed is not None:
        result = from_citations(inputs.placed, inputs.revisits, edition.inspection)
        if result.too_new and not inputs.dates_known:
            result = result._replace(too_new=False)
        return result._replace(notes=inputs.notes) if inputs.notes else result
    if not inputs.events:  # nor has CMS given any score
        return InspectionScore(abuse_icon=inputs.abuse_icon, notes=inputs.notes)
    result = from_cycle_scores(inputs.cycles, edition.inspection)
    if not any(c.points is not None or c.total is not None for c in inputs.cycles):
        result = result._replace(score=inputs.score)
    result = result._replace(
        basis=result.basis if result.score is not None or inputs.too_new else None,
        abuse_icon=inputs.abuse_icon,
        too_new=inputs.too_new and result.score is None,
        notes=inputs.notes,
        events=inputs.events,
    )
    if inputs.now and (found := accounted(result, inputs.bases, inputs.now, edition.inspection)):
        return found._replace(notes=inputs.own_notes)
    return result
