"""CMS's cycle scores, accounted for by an earlier month's citations as far as those go."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from ...events.months import Month
from ...events.release import Cycle
from ..causes import plural
from ..facts.inspection import Visit
from ..rules.schema import InspectionRules
from .cycles import Placed, place
from .score import InspectionScore, from_citations, from_cycle_scores


class Basis(NamedTuple):
    """What CMS may have scored: the surveys as it listed them, or with the user's news too."""

    placed: Sequence[Placed]
    revisits: Mapping[date, int]


def accounted(
    published: InspectionScore, bases: Sequence[Basis], now: Basis, rules: InspectionRules
) -> InspectionScore | None:
    """The citations as they are `now`, and the points of CMS's that no basis explains.

    None if the two cannot be set side by side.
    """
    then = [from_citations(*basis, rules) for basis in bases]
    ours = then[0] if now is bases[0] else from_citations(*now, rules)
    if not ours.cycles or any(_dates(basis) != _dates(published) for basis in then):
        return None
    if any(cycle.revisit_points and not cycle.revisits for cycle in published.cycles):
        return None  # without their count, revisit points cannot follow the citations
    cms_cycles = {cycle.survey_date: cycle for cycle in published.cycles}
    unexplained_points = {
        day: min((cycle.points - basis.cycles[index].points for basis in then), key=abs)
        for index, (day, cycle) in enumerate(cms_cycles.items())
    }
    cycles = [
        Cycle(
            survey_date=cycle.survey_date,
            points=max(cycle.points + unexplained_points.get(cycle.survey_date, 0), 0),
            revisits=cycle.revisits,
            complaints=cms_cycles.get(cycle.survey_date, cycle).complaints,
        )
        for cycle in ours.cycles
    ]
    explains_icon = any(basis.abuse_icon == published.abuse_icon for basis in then)
    icon = ours.abuse_icon if explains_icon else published.abuse_icon
    return from_cycle_scores(cycles, rules)._replace(
        lines=ours.lines,
        placed=ours.placed,
        abuse_icon=icon,
        abuse_lines=ours.abuse_lines if icon else (),
        events=published.events,
    )


def rescored(
    result: InspectionScore, placed: Sequence[Placed], rules: InspectionRules
) -> InspectionScore:
    """With other citations, and whatever is unexplained as it is."""
    revisits = {cycle.survey_date: cycle.revisits for cycle in result.cycles if cycle.survey_date}
    if result.basis == "computed":
        return from_citations(placed, revisits, rules)
    then, now = Basis(result.placed, revisits), Basis(placed, revisits)
    return accounted(result, [then], now, rules) or result


def unexplained(result: InspectionScore) -> dict[int, int]:
    """By cycle, the points beyond those of the citations; negative if CMS counts fewer."""
    rest = {cycle.number: cycle.points for cycle in result.cycles}
    for line in result.lines:
        if line.cycle in rest:
            rest[line.cycle] -= line.points
    return {number: points for number, points in rest.items() if points}


def beyond(cycle: int, points: int) -> str:
    more = f"{plural(abs(points), 'point')} {'fewer' if points < 0 else 'more'}"
    return f"CMS's cycle {cycle} has {more} than the ledger's citations give"


def with_hindsight(
    published: InspectionScore, visits: Sequence[Visit], month: Month, rules: InspectionRules
) -> InspectionScore:
    """A month's cycle scores, with those of the later citations that best account for them.

    CMS lists surveys late, so the newest may not have counted yet.
    """
    ordered = sorted(visits)
    tries = []
    for count in range(len(ordered), 0, -1):
        ours = from_citations(place(ordered[:count], month, rules), {}, rules)
        if _dates(ours) == _dates(published):
            tries.append(published._replace(lines=ours.lines, placed=ours.placed))
    return min(tries, key=lambda t: sum(map(abs, unexplained(t).values())), default=published)


def _dates(result: InspectionScore) -> list[date | None]:
    return [cycle.survey_date for cycle in result.cycles]
