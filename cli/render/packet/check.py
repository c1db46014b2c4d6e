"""The other side's check: make the exhibit again from its evidence, and compare."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from ....events.errors import Refused
from ....events.progress import Progress, no_progress
from ....ledger.questions.evidence import bundle
from ....ledger.store.folds import fivestar_version
from ....projections.appeals.evidence import Evidence
from ....projections.appeals.exhibit import exhibit
from ....projections.causes import listing, plural
from ....projections.rules import shipped_texts
from .limits import on_trust
from .page import as_bytes, page_of
from .reading import difference, is_pdf

NEVER_IN_A_RELEASE = ("edition", "retraction", "audit")
UNPROVED = (
    "This does not prove that the preparer's entries are true, that none was left out, who made "
    "them or when, or that CMS would restate a rating in this way."
)
UNCONFIRMED = (
    "Not checked: that the events marked as CMS's, and the other homes' scores, are CMS's. Someone "
    "who altered them and then made both files again would pass. To check them, add CMS's "
    "archives, downloaded by yourself, to this command."
)


class Checked(NamedTuple):
    faults: list[str]
    confirmed: int | None  # events found in CMS's files; None if those were not compared
    notes: list[str]  # what the result rests on, and does not prove


def check(
    packet: Path, zip: Path, archives: Sequence[str] = (), progress: Progress = no_progress
) -> Checked:
    filed, files = bundle.read_limited(packet), bundle.unzipped(zip)
    evidence = bundle.evidence_in(files, str(zip))
    page, written = _page(evidence, zip), bundle.members(evidence)
    faults, notes = list(_misattributed(evidence)), []
    if odd := sorted(n for n in files.keys() | written.keys() if files.get(n) != written.get(n)):
        faults.append(f"in the zip, {listing(odd, most=4)} is not as fivestar wrote it")
    if found := difference(filed, as_bytes(page), str(packet)):
        faults.append(found)
        if not is_pdf(filed) and bundle.fingerprint(files).encode() not in filed:
            faults.append("the exhibit does not name this zip: one is altered, or they are no pair")
    if evidence.rules != shipped_texts():
        if _under_these_rules(evidence) != page:
            faults.append("the zip's rules are not this fivestar's, which give another exhibit")
        else:
            notes.append(
                "The zip's rules are not this fivestar's, but those give the same exhibit."
            )
    if faults:
        theirs, ours = evidence.heading.version, fivestar_version()
        other = f"The exhibit names fivestar {theirs}, and this is {ours}: try that version."
        return Checked(faults, None, [other] * (theirs != ours))

    confirmed = None
    if archives:
        from ....ledger.questions.evidence.releases import confirm

        confirmed, faults, more = confirm(evidence, archives, progress)
        if faults:
            return Checked(faults, None, more)
        notes += more
    elif any(fact.event.origin == "release" for fact in evidence.facts):
        notes.append(UNCONFIRMED)
    if is_pdf(filed):
        notes.append(
            "Of a PDF only the text is compared: not its charts, nor anything drawn on it."
        )
    return Checked([], confirmed, [*notes, *on_trust(evidence), UNPROVED])


def _page(evidence: Evidence, zip: Path) -> str:
    try:
        return page_of(exhibit(evidence))
    except Refused as error:
        raise Refused(f"no exhibit follows from it: {error}", str(zip)) from None
    except Exception:  # its events and rules have passed none of an ingest's checks
        raise Refused("no exhibit follows from it: it has been altered", str(zip)) from None


def _under_these_rules(evidence: Evidence) -> str | None:
    """The page that the shipped rules give, with the digests of the zip's own."""
    try:
        return page_of(exhibit(evolve(evidence, rules=shipped_texts()))._replace(evidence=evidence))
    except Refused:
        return None


def _misattributed(evidence: Evidence) -> Iterator[str]:
    """A user's `published` would pass for CMS's stars, and a release's edition for its rules."""
    wrong = [
        str(seq)
        for seq, event, *_ in evidence.facts
        if (event.origin == "user" and not event.typed and event.type != "edition")
        or (event.origin == "release" and (event.type in NEVER_IN_A_RELEASE or event.corrects))
    ]
    if wrong:
        yield f"{plural(len(wrong), 'event')} cannot be from the source given: {listing(wrong, 8)}"
