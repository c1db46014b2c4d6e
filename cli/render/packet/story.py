"""The case in sentences: what happened, and what it did to the stars."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

from ....events.base import AnyEntry
from ....projections.appeals.case import Contested
from ....projections.appeals.exhibit import Compared, Exhibit, weighed
from ....projections.causes import listing, plural, sentence
from ....projections.explanation import wording
from ....projections.inspection.lines import KIND_NAMES
from ....projections.inspection.tags import LETTERS, titled
from .words import day_name, month_name, months_name, star_count

MOST_TOLD = 3  # citations on the first page
PROCESSES = {
    "IDR": "informal dispute resolution (IDR)",
    "IIDR": "independent informal dispute resolution (IIDR)",
}
DOMAIN_NAMES = {
    "overall": "overall",
    "inspection": "health inspection",
    "staffing": "staffing",
    "quality": "quality measure",
}


class Happening(NamedTuple):
    day: date | None  # None for what a scenario assumes
    text: str
    source: str


def source(entry: AnyEntry) -> str:
    return f"{'CMS' if entry.event.origin == 'release' else 'Preparer'}, event {entry.seq}"


def name(citation: Contested) -> str:
    survey = f"the {KIND_NAMES[citation.kind]} of {day_name(citation.survey_date)}"
    return f"citation {titled(citation.tag)} of {survey}"


def chronology(citation: Contested) -> list[Happening]:
    tag, letter = citation.tag, citation.cited_at
    cited = f"{KIND_NAMES[citation.kind]} cites {titled(tag)} at {_letter(letter)}"
    found = [Happening(citation.survey_date, sentence(cited), source(citation.listing))]
    found += [Happening(e.event.date, _step(e.event), source(e)) for e in citation.steps]
    if citation.assumed:
        fate = f"lowered to {_letter(citation.letter)}" if citation.letter else "deleted"
        found.append(Happening(None, f"{tag} is {fate}.", "Scenario"))
    return found


def _letter(letter: str) -> str:
    return f"{letter}: {LETTERS[letter]}"


def _step(event: Any) -> str:
    tag, cms = event.tag, event.origin == "release"
    if event.type == "dispute":
        by = PROCESSES[event.process]
        return (
            f"CMS's file shows {tag} as under {by}."
            if cms
            else f"The facility disputes {tag} by {by}."
        )
    if event.type == "citation_changed":
        if not event.citation:
            return f"CMS's file no longer lists {tag}."
        return f"CMS's file now lists {tag} at {_letter(event.citation.severity)}."
    shown = "CMS's file shows that " * cms
    if event.outcome == "changed":
        return f"{shown}{event.process} changes {tag} to {_letter(event.severity)}."
    return f"{shown}{event.process} {'deletes' if event.outcome == 'deleted' else 'upholds'} {tag}."


def outcome(citation: Contested) -> str:
    """Where one citation stands."""
    what, was, now = name(citation), citation.cited_at, citation.standing
    if citation.status == "cited":
        return sentence(f"{what} stands at {was}, and no dispute of it is recorded")
    last = citation.decisive
    cms = last.origin == "release"
    if citation.status == "open":
        since = (
            f"at least since {month_name(str(last.date)[:7])}"
            if cms
            else f"since {day_name(last.date)}"
        )
        return sentence(
            f"{what}, at {now or was}, has been under {PROCESSES[last.process]} {since}, and no "
            "outcome is recorded"
        )
    when = (
        f"By its release of {month_name(str(last.date)[:7])}"
        if cms
        else f"On {day_name(last.date)}"
    )
    who = PROCESSES[last.process] if last.type == "idr_outcome" else "CMS"
    when = when.replace("its", "CMS's") if who != "CMS" else when
    if not now:
        return f"{when}, {who} deleted {what}, which had been cited at {was}."
    if now == was:
        return f"{when}, {who} left {what} at {was}."
    return f"{when}, {who} {'lowered' if now < was else 'raised'} {what} from {was} to {now}."


def assumption(told: Sequence[Contested]) -> str:
    """Such as "if F689 is deleted"."""
    fates = [
        f"{c.tag} is {f'lowered to {c.letter}' if c.letter else 'deleted'}"
        for c in told
        if c.assumed
    ]
    return f"if {listing(fates)}"


def finding(exhibit: Exhibit) -> Iterator[str]:
    """The answer, or why there is none."""
    moved = [month.month for month in exhibit.months if month.is_moved]
    uncut = [month for month in exhibit.months if month.is_uncut]
    what = "scenario" if exhibit.case.is_scenario else "outcome"
    if moved:
        yield _effect(exhibit)
        verb = "would differ" if exhibit.case.is_scenario else "differ"
        yield f"The stars {verb} in {plural(len(moved), 'month')}: {months_name(moved)}."
    if exhibit.uncounted:
        yield (
            f"The {what} could not be counted in {months_name(exhibit.uncounted)}. CMS's "
            "citations for that time are not in the record, so what the stars should have been "
            "is not known. CMS's HealthCitations files would supply them."
        )
    if uncut:
        yield (
            f"The {what} could not be counted in the stars of "
            f"{months_name([month.month for month in uncut])}. "
            f"It takes the inspection score {_scores(uncut[0])}, but the record has too few "
            "homes to set cut points. CMS's HlthInspecCutpointsState file would supply them."
        )
    unknown = {*exhibit.uncounted, *(month.month for month in uncut)}
    if not moved and (rest := [m for m in exhibit.months if m.month not in unknown]):
        yield _no_effect(exhibit, rest)
    if upheld := exhibit.if_upheld:
        yield (
            f"If the dispute fails, the rating for {month_name(upheld.rating.refresh)} would be "
            f"{star_count(upheld.rating.overall)} overall, on an inspection score of "
            f"{upheld.inspection.score}."
        )


def _premise(exhibit: Exhibit) -> str:
    case, focus = exhibit.case, exhibit.focus
    alone = focus.is_rescored and not has_other_corrections(exhibit)
    if case.is_scenario:
        more = not alone or any(c.is_altered and not c.assumed for c in case.told)
        premise = assumption(case.told) + ", and with the record's other corrections" * more
        return premise[0].upper() + premise[1:]
    if alone and len(case.told) == 1:
        tag, letter = case.told[0].tag, case.told[0].letter
        return f"With {tag} scored at {letter} throughout" if letter else f"Without {tag}"
    if alone and case.told:
        return "With those outcomes applied from the start"
    return "With all the later corrections in the record applied from the start"


def has_other_corrections(exhibit: Exhibit) -> bool:
    amended = any(e.type == "retraction" or e.corrects for _, e in exhibit.evidence.own)
    return amended or any(c.is_altered or c.status == "upheld" for c in exhibit.case.others)


def _effect(exhibit: Exhibit) -> str:
    focus = exhibit.focus
    before, when = focus.before.rating, month_name(focus.month)
    if not focus.after:
        return f"{_premise(exhibit)}, the facility would not have been listed in {when}."
    after = focus.after.rating
    star = next(star for star in wording.FOUR if getattr(before, star) != getattr(after, star))
    was, rating = star_count(getattr(before, star)), f"{DOMAIN_NAMES[star]} rating"
    theirs = getattr(before, f"cms_{star}")
    if wording.differs(before, star):
        stood = f"CMS published {star_count(theirs)} as the {rating}, where fivestar computes {was}"
    elif theirs:
        stood = f"CMS published {was} as the {rating}"
    else:
        stood = f"the {rating} is {'projected' if before.projected else 'computed'} at {was}"
    verb = "should have been" if theirs and not exhibit.case.is_scenario else "would have been"
    whose = "the computed rating" if wording.differs(before, star) else "it"
    doubt = " (an estimate)" * wording.is_estimate(after, star)
    doubt = doubt or " (from part of the inputs)" * (
        star == "overall" and wording.is_partial(after)
    )
    same = " The overall rating does not change." * (star != "overall")
    return (
        f"For {when}, {stood}. {_premise(exhibit)}, {whose} {verb} "
        f"{star_count(getattr(after, star))}{doubt}.{same}"
    )


def _no_effect(exhibit: Exhibit, months: Sequence[Compared]) -> str:
    when, told = months_name([month.month for month in months]), exhibit.case.told
    if rescored := next(
        (m for m in (exhibit.focus, *months) if m.is_rescored and m in months), None
    ):
        return (
            f"{_premise(exhibit)}, the inspection score for {month_name(rescored.month)} goes "
            f"{_scores(rescored)}. No star changes in {when}."
        )
    if not any(citation.is_altered for citation in told):
        return f"No later correction in the record changes this facility's stars in {when}."
    keys = {citation.key for citation in told if citation.is_altered}
    lines = [n for month in months for n in weighed(month.before) if (n.date, n.tag) in keys]
    if not lines:
        why = "the citation is not in the score of that time"
    elif all(line.why.startswith("under") for line in lines):
        why = "a citation is not scored while it is under dispute"
    else:
        why = "the score of that time is the same either way"
    return f"No star changes in {when}, as {why}."


def unscored(exhibit: Exhibit) -> str | None:
    keys = {citation.key for citation in exhibit.case.told}
    lines = [(month.month, line) for month in exhibit.months for line in weighed(month.before)]
    pending = [
        (m, n.tag) for m, n in lines if (n.date, n.tag) in keys and n.why.startswith("under")
    ]
    if not pending:
        return None
    months, tags = (sorted(set(each)) for each in zip(*pending, strict=True))
    return (
        f"CMS does not score a citation while it is under dispute, so the figures as they stood in "
        f"{months_name(months)} already leave out {listing(tags)}."
    )


def _scores(month: Compared) -> str:
    after = month.after and month.after.inspection.score
    return f"from {month.before.inspection.score} to {'none' if after is None else after}"


def footing(month: Compared) -> str:
    if month.is_published:
        return "CMS published"
    return "Projected" if month.before.rating.projected else "Computed"


def runs(months: Sequence[Compared]) -> list[tuple[str, Compared]]:
    """The months that differ, with those that differ alike taken together."""

    def stars(month: Compared) -> object:
        before = wording.leading_stars(month.before.rating)
        return month.is_moved, footing(month), before, month.after and month.after.rating.stars

    grouped = [list(run) for _, run in groupby(months, key=stars)]
    return [(months_name([m.month for m in run]), run[0]) for run in grouped if run[0].is_moved]
