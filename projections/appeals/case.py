"""The case that an exhibit tells: which citations were contested, and what became of them."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from itertools import takewhile
from typing import Any, Literal, NamedTuple

from ...events.base import AnyEntry, Entry
from ...events.errors import Refused
from ...events.inspection import Dispute, IdrOutcome
from ..causes import listing
from ..facts.history import current, standing
from ..facts.same_survey import redated, slips
from .evidence import Brief, Named

Status = Literal["cited", "open", "upheld", "changed", "deleted"]
Key = tuple[date, str]  # a survey's date, and a tag


class Contested(NamedTuple):
    """One citation."""

    tag: str
    survey_date: date
    kind: str
    cited_at: str
    listing: AnyEntry  # the survey event that has it, CMS's if there is one
    steps: Sequence[AnyEntry] = ()  # disputes, outcomes and CMS's changes
    status: Status = "cited"
    letter: str | None = None  # as it ends up; None if it is deleted
    standing: str | None = None  # the same, but for any scenario

    @property
    def key(self) -> Key:
        return self.survey_date, self.tag

    @property
    def assumed(self) -> bool:
        return self.letter != self.standing

    @property
    def is_altered(self) -> bool:
        return self.letter != self.cited_at

    @property
    def decisive(self) -> Any:
        """The step that left it as it stands. CMS's file may only echo that, or lag behind."""
        turns = list(_turns(self.cited_at, self.steps))
        final = takewhile(lambda turn: turn[1:] == turns[-1][1:], reversed(turns))
        events = [entry.event for entry, _, _ in final]
        return next((event for event in events if event.origin == "user"), events[-1])

    def outcome(self, ccn: str, day: date) -> AnyEntry:
        """An outcome that would leave it at its `letter`. It is in no log, so its number is 0."""
        verdict: Any = "changed" if self.letter else "deleted"
        about: dict[str, Any] = {"survey_date": self.survey_date, "tag": self.tag}
        return Entry(
            0, IdrOutcome(ccn=ccn, date=day, outcome=verdict, severity=self.letter, **about)
        )


class Case(NamedTuple):
    told: list[Contested]  # the one that matters most first
    others: list[Contested]

    @property
    def is_scenario(self) -> bool:
        return any(citation.assumed for citation in self.told)


def case_of(entries: Sequence[AnyEntry], brief: Brief, scored: Collection[Key]) -> Case:
    """`scored` are the citations that are in the score of any month of the exhibit."""
    cited = _citations(entries)
    contested = [c for c in cited if c.steps and (c.key in scored or _is_own(c) or c.is_altered)]
    told = [_assumed(_find(named, cited, scored), named.letter) for named in brief.assumed]
    if len({citation.key for citation in told}) < len(told):
        raise Refused("a scenario names one citation twice")
    if brief.citation:
        chosen = _find(brief.citation, cited, scored)
        if chosen.key not in {citation.key for citation in told}:
            if not chosen.steps:
                raise Refused(
                    f"the ledger has no dispute of {chosen.tag} of {chosen.survey_date}; "
                    "--delete or --downgrade makes a scenario of it"
                )
            told.append(_assumed(chosen, None) if chosen.status == "open" else chosen)
    told = told or _unasked(contested, scored)
    told.sort(key=lambda c: (c.is_altered, c.key in scored, c.cited_at, c.key), reverse=True)
    keys = {citation.key for citation in told}
    return Case(told, [citation for citation in contested if citation.key not in keys])


def _unasked(contested: Sequence[Contested], scored: Collection[Key]) -> list[Contested]:
    """The user's own disputes before CMS's; and a scenario, unless a win is the latest news."""
    pool = [c for c in contested if _is_own(c) or (c.is_altered and c.key in scored)]
    pool = pool or [citation for citation in contested if citation.key in scored]
    won = max((c.decisive.date for c in pool if c.is_altered), default=date.min)
    pending = [c for c in pool if c.status == "open" and c.letter]
    if any(citation.decisive.date > won for citation in pending):
        return [_assumed(c, None) if c in pending else c for c in pool]
    return pool


def _is_own(citation: Contested) -> bool:
    return any(event.origin == "user" for _, event in citation.steps)


def _assumed(citation: Contested, letter: str | None) -> Contested:
    name = f"{citation.tag} of {citation.survey_date}"
    if citation.letter is None:
        raise Refused(f"{name} has been deleted already")
    if letter and letter >= citation.letter:
        raise Refused(f"{name} stands at {citation.letter}, and {letter} is not lower")
    return citation._replace(letter=letter)


def _find(named: Named, cited: Sequence[Contested], scored: Collection[Key]) -> Contested:
    found = [c for c in cited if c.tag == named.tag and named.survey_date in (None, c.survey_date)]
    live = [citation for citation in found if citation.key in scored] or found
    found = [citation for citation in live if citation.steps] or live
    if len(found) == 1:
        return found[0]
    if found:
        days = sorted(str(citation.survey_date) for citation in found)
        raise Refused(
            f"{named.tag} was cited on {listing(days)}: say which, as {named.tag}@{days[-1]}"
        )
    has = listing([f"{tag}@{day}" for day, tag in sorted(scored, reverse=True)], most=12)
    raise Refused(
        f"the ledger has no citation {Named(named.tag, named.survey_date)} for this home; "
        + (f"it has {has}" if has else "CMS's HealthCitations file would supply its citations")
    )


def _citations(entries: Sequence[AnyEntry]) -> list[Contested]:
    facts = [e for e in standing(current(entries)) if e.event.domain == "inspection"]
    facts = sorted(redated(facts, slips(facts)), key=lambda e: (e.event.known_on, e.seq))
    found: dict[Key, Contested] = {}
    steps: dict[Key, list[AnyEntry]] = {}
    for entry in facts:
        event = entry.event
        if hasattr(event, "tag"):
            steps.setdefault((event.survey_date, event.tag), []).append(entry)
        for citation in event.citations if event.type == "survey" else ():
            key, letter = (event.date, citation.tag), citation.severity
            first = found.get(key)
            if not first or _replaces(entry, letter, first):
                found[key] = Contested(citation.tag, event.date, event.kind, letter, entry)
            if citation.dispute:
                steps.setdefault(key, []).append(_flagged(entry, citation.tag, citation.dispute))
    return [
        _followed(citation, sorted(steps.get(key, ()), key=lambda e: (e.event.date, e.seq)))
        for key, citation in found.items()
    ]


def _replaces(entry: AnyEntry, letter: str, first: Contested) -> bool:
    """CMS's word for the same letter, or the higher letter of two surveys of one day."""
    if entry.event.kind != first.kind:
        return letter > first.cited_at
    return entry.event.origin != first.listing.event.origin == "user" and letter == first.cited_at


def _flagged(entry: AnyEntry, tag: str, process: Any) -> AnyEntry:
    """A citation that is under dispute when it is first listed."""
    seq, survey = entry
    common = {"ccn": survey.ccn, "date": survey.known_on, "origin": survey.origin}
    return Entry(seq, Dispute(**common, survey_date=survey.date, tag=tag, process=process))


def _followed(citation: Contested, entries: Sequence[AnyEntry]) -> Contested:
    citation = citation._replace(letter=citation.cited_at)
    for entry, status, letter in _turns(citation.cited_at, entries):
        citation = citation._replace(steps=(*citation.steps, entry), status=status, letter=letter)
    return citation._replace(standing=citation.letter)


def _turns(
    cited_at: str, entries: Sequence[AnyEntry]
) -> Iterator[tuple[AnyEntry, Status, str | None]]:
    """As in the fold, the user's outcome stands while CMS's file lags."""
    status: Status = "cited"
    letter: str | None = cited_at
    listed: str | None = cited_at
    decided = False
    for entry in entries:
        event = entry.event
        if event.type == "dispute":
            status = status if decided and event.origin == "release" else "open"
        elif event.type == "idr_outcome":
            stated = event.outcome == "changed" or event.origin == "release"
            letter = (event.severity if stated else None) or letter or cited_at
            status, decided = event.outcome, event.origin == "user"
            letter = None if status == "deleted" else letter
            listed = listed if decided else letter
        elif (now := event.citation and event.citation.severity) != listed:
            letter = listed = now
            status = "changed" if now else "deleted"
        else:
            continue
        yield entry, status, letter
