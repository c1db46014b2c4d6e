"""Taking one home's evidence from the ledger, and nothing that is private or another's."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

from attrs import evolve

from ....events.base import AnyEntry
from ....events.months import Month
from ....events.states import NATION
from ....events.submissions import FacilityId, QuarterEvent
from ....projections.appeals.evidence import Evidence, Fact, Heading, Stated, Surroundings
from ....projections.appeals.peers import COMPUTED, Peers, peers_of
from ....projections.appeals.replay import months_of, replay
from ....projections.explanation.trail import Trail
from ....projections.facts.history import target_of
from ....projections.fold.rating import Rating
from ....projections.fold.refresh import inspect, scores_of
from ....projections.inspection.cut_points import cut_points
from ....projections.rules import shipped_texts
from ...folding.plain import Request, context_of, homes_of
from ...store.log import Log

RATED = ("facility", "published", "listing", "inspection", "staffing", "quality", "audit")
SHARED = ("release_file", "intervals", "edition", "averages", "cut_points")


def gather(log: Log, heading: Heading, as_known: Trail, restated: Trail) -> Evidence:
    """The trails are the ledger's own, from all that it holds."""
    ccn = heading.ccn
    own, states = log.by_home([ccn])[ccn], log.homes()[ccn]
    entries = [
        *_with_amendments(own, {seq for seq, event in own if _is_rated(event)}),
        *_with_amendments(log.shared(), _shared(log.shared(), states)),
    ]
    rows = log.numbered(seq for seq, _ in entries)
    facts = [
        Fact(seq, _bare(event), rows[seq].file, rows[seq].digest, rows[seq].line)
        if event.origin == "release"
        else Fact(seq, event if heading.brief.notes else evolve(event, note=None))
        for seq, event in sorted(entries, key=lambda entry: entry.seq)
    ]
    months = months_of(own, heading.month)
    evidence = Evidence(
        heading=heading,
        facts=tuple(facts),
        as_known=Surroundings(peers(log, ccn, months, restate=False)),
        restated=Surroundings(peers(log, ccn, months, restate=True)),
        rules=dict(log.shipped or shipped_texts()),
    )
    return evolve(
        evidence,
        as_known=_stating(evidence.as_known, as_known, replay(evidence, evidence.own)),
        restated=_stating(evidence.restated, restated, replay(evidence, evidence.own, True)),
    )


def peers(log: Log, ccn: str, months: Sequence[Month], restate: bool) -> dict[Month, Peers]:
    """From the home's state; from every state, if that has too few homes."""
    homes = log.homes()
    near = {other for other, been in homes.items() if been & homes[ccn]}
    found, enough = _peers_among(log, ccn, near, months, restate)
    return found if enough else _peers_among(log, ccn, homes, months, restate)[0]


def _peers_among(
    log: Log, ccn: str, ccns: Collection[str], months: Sequence[Month], restate: bool
) -> tuple[dict[Month, Peers], bool]:
    request = Request("", "", restate=restate)
    context = context_of(log, request)
    home, *others = sorted(homes_of(log, request, ccns), key=lambda home: home.ccn != ccn)
    typed = {other for other, entries in log.by_home(ccns).items() if _bears_on_score(entries)}
    found, enough = {}, True
    for month in filter(context.advance, months):
        for each in (home, *others):
            each.advance(context)
        state, inspected = home.record.state, inspect(others, context)
        own, theirs = scores_of(inspect([home], context), context), scores_of(inspected, context)
        if not own:
            continue
        cuts = cut_points({**theirs, state: [*own[state], *theirs[state]]}, context).get(state)
        alone = bool(cuts and not cuts.borrowed)
        enough &= alone or own[state][0].score is None
        among = [o for o in others if o.ccn in typed and (o.record.state == state or not alone)]
        if cuts and cuts.basis not in COMPUTED:  # then only a closure takes a home's star away
            among = [other for other in among if not other.record.open]
        if (these := peers_of(state, theirs, cuts, len(among))) != Peers():
            found[month] = these
    return found, enough


def _is_rated(event: Any) -> bool:
    """Payroll, the census and the like stay out, though the staffing star may rest on them."""
    return event.domain in RATED and not isinstance(event, QuarterEvent | FacilityId)


def _shared(entries: Sequence[AnyEntry], states: Collection[str]) -> set[int]:
    return {
        seq
        for seq, event in entries
        if event.type in SHARED and getattr(event, "state", NATION) in (NATION, *states)
    }


def _with_amendments(entries: Sequence[AnyEntry], wanted: set[int]) -> list[AnyEntry]:
    for seq, event in sorted(entries, key=lambda entry: entry.seq):
        if event.domain == "log" and wanted & {target_of(event), *getattr(event, "events", ())}:
            wanted.add(seq)
    return [entry for entry in entries if entry.seq in wanted]


def _bears_on_score(entries: Sequence[AnyEntry]) -> bool:
    scored = {seq for seq, event in entries if event.domain in ("inspection", "facility")}
    return any(e.origin == "user" and (n in scored or target_of(e) in scored) for n, e in entries)


def _bare(event: Any) -> Any:
    """A re-issued file notes its homes, which may be the user's clients."""
    return evolve(event, homes=None) if event.type == "release_file" else event


def _stating(around: Surroundings, whole: Trail, alone: Trail) -> Surroundings:
    """With the staffing and quality ratings that the evidence's own events do not give."""
    again = {rating.refresh: rating for rating in alone.ratings}
    staffing, quality = (
        {
            rating.refresh: _stated(rating, domain)
            for rating in whole.ratings
            if _stated(rating, domain) != _stated(again.get(rating.refresh, rating), domain)
        }
        for domain in ("staffing", "quality")
    )
    return evolve(around, staffing=staffing, quality=quality)


def _stated(rating: Rating, domain: str) -> Stated:
    basis, stars, score, low, high = (
        getattr(rating, domain + part) for part in ("_basis", "", "_score", "_low", "_high")
    )
    return Stated(basis, stars, None if score is None else Decimal(f"{score:g}"), low, high)
