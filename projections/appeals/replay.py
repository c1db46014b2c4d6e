"""The fold of one home from its evidence."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ...events.base import AnyEntry
from ...events.months import Month, refresh_of, span
from ..explanation.changes import explained
from ..explanation.trail import Trail
from ..facts.context import Context
from ..facts.history import in_force
from ..fold.domain import Domain
from ..fold.home import Home
from ..fold.refresh import fold
from ..quality.score import QualityScore
from ..rules.book import EARLIEST
from ..staffing.score import StaffingScore
from .evidence import Evidence, Stated
from .peers import Peers


def replay(
    evidence: Evidence, own: Sequence[AnyEntry], restate: bool = False, changes: bool = False
) -> Trail:
    """`own` are the home's events: the evidence's, or those with some left out or added."""
    around = evidence.restated if restate else evidence.as_known
    context = Context(evidence.shared, restate, shipped=evidence.rules)
    releases = (refresh_of(file.event.known_on) for file in evidence.files)
    context.last_release = max(releases, default=context.last_release)
    home = Home(evidence.heading.ccn, own, restate)
    home.staffing = _taking(home.staffing, around.staffing, _staffing)
    home.quality = _taking(home.quality, around.quality, _quality)
    folded = fold(
        [home],
        context,
        months_of(evidence.own, evidence.heading.month),
        lambda scores, at: around.peers.get(at.month, Peers()).cut_points(scores, at),
    )
    return Trail.of(list(explained(folded, [home], context) if changes else folded))


def months_of(own: Sequence[AnyEntry], last: Month) -> list[Month]:
    listed = [refresh_of(e.known_on) for _, e in in_force(own) if e.type == "facility"]
    return span(max(min(listed), EARLIEST), last) if listed else []


def _taking(
    domain: Domain[Any], stated: Mapping[Month, Stated], result: Callable[[Stated], Any]
) -> Domain[Any]:
    return Domain(
        domain.name,
        lambda record, at, edition: stated.get(at.month) or domain.gather(record, at, edition),
        lambda given, edition: (
            result(given) if isinstance(given, Stated) else domain.assess(given, edition)
        ),
    )


def _staffing(stated: Stated) -> StaffingScore:
    score = None if stated.score is None else int(stated.score)
    return StaffingScore(stated.basis, stated.stars, score, low=stated.low, high=stated.high)


def _quality(stated: Stated) -> QualityScore:
    return QualityScore(stated.basis, stated.stars, stated.score, low=stated.low, high=stated.high)
