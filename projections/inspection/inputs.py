"""The rawest inspection input that the ledger has for a refresh."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ...events.months import refresh_of
from ...events.release import Cycle
from ..causes import listing
from ..facts.context import Context
from ..facts.record import Record
from ..rules import Edition
from .cycles import Placed, place
from .score import InspectionScore, from_citations, from_cycle_scores

NO_CITATIONS = "no citations came for this home; CMS's HealthCitations file would supply them"
NO_DATES = (
    "no ProviderInfo or SurveyDates file came with these citations, so a newer survey that "
    "found nothing, or a revisit, would be missed"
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
    if cited >= newer and (cited or facts.visits):
        dated = record.last_covered("survey_dates")
        placed = place(facts.visits.values(), context.month, edition.inspection)
        notes = (NO_DATES,) if dated < cited else ()
        return InspectionInputs(placed, facts.revisits, not cited or bool(dated), notes=notes)

    notes = (NO_CITATIONS,)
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
    return InspectionInputs(
        None, {}, True, event.cycles, event.score, icon, event.too_new, notes, (scores.seq,)
    )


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
    return result._replace(
        basis=result.basis if result.score is not None or inputs.too_new else None,
        abuse_icon=inputs.abuse_icon,
        too_new=inputs.too_new and result.score is None,
        notes=inputs.notes,
        events=inputs.events,
    )
