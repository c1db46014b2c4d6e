"""A what-if's result, and a home's levers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...projections.causes import plural
from ...projections.explanation.wording import differences, mark_notes, rating_notes, stars_text
from ...projections.fold.rating import Rating, Worksheet
from ...projections.outlook.budget import ageing_doubt
from ..terminal import say, table
from .citations import letters_text, tag_title
from .common import moves, score
from .trail import print_change, print_key

if TYPE_CHECKING:
    from ...ledger.questions.what_if import WhatIf
    from ...projections.explanation.levers import Lever

HEADINGS = {"inspection": "Citations", "staffing": "Staffing", "quality": "Measures nearest a cut"}


def tried(rating: Rating) -> Rating:
    """CMS published nothing of a what-if, so its stars are plainly ours."""
    return rating._replace(differs=None)


def trial_notes(result: "WhatIf") -> list[str]:
    before, after = result.before.rating, result.after.rating
    notes = list(map(str, differences(before)))
    if before.differs:
        notes.append("The what-if starts from our stars, not from CMS's.")
    was, now = result.before.inspection, result.after.inspection
    is_aged = [c.survey_date for c in was.cycles] != [c.survey_date for c in now.cycles]
    if is_aged and (doubt := ageing_doubt(was)):
        notes.append(f"The new inspection score is an estimate: {doubt}")
    marks = " ".join(mark for mark in (after.marks or "").split() if mark != "own_events")
    return notes + mark_notes(after._replace(marks=marks))


def print_trial(result: "WhatIf") -> None:
    before, after = result.before.rating, tried(result.after.rating)
    print()
    say(f"As it stands: {stars_text(before)}.", hang=14)
    say(f"What if:      {stars_text(after)}.", hang=14)
    sources = {seq: f"{o.file} line {o.line}" for seq, (_, o) in result.events.items() if o.line}
    for change in result.changes:
        if change.domain != "overall":
            print_change(change, after, result.after.cut_points, sources)
    if not result.changes:
        say("No score would change.", indent=2)
    print_key(result.changes)
    print()
    for note in trial_notes(result):
        say(note)
    if result.others:
        say(f"It would also move {plural(len(result.others), 'other home')}:")
    for old, new in result.others:
        ours = "in ours, " * bool(old.differs)
        say(f"{new.ccn} {new.name or ''}: {ours}{moves(old.stars, new.stars)}", indent=2, hang=2)
    say("Nothing was stored.")


def lever_text(lever: "Lever") -> str:
    return f"{lever.action} ({tag_title(lever.tag)})" if lever.tag else lever.action


def print_levers(sheet: Worksheet, levers: Sequence["Lever"]) -> None:
    rating = sheet.rating
    say(f"As it stands: {stars_text(rating)}.", hang=2)
    for note in rating_notes(rating):
        say(note)
    live = [lever for lever in levers if not lever.too_old]
    print()
    if winning := [lever for lever in live if lever.wins]:
        say("These win a star" + (" on ours:" if rating.differs else ":"))
        _table(winning, named=True)
    else:
        say("No one lever that is still open wins a star.")
    for domain, heading in HEADINGS.items():
        result = getattr(sheet, domain)
        if rest := [lever for lever in live if lever.domain == domain and not lever.wins]:
            print()
            say(f"{heading} (score now {score(domain, result.score)}):")
            _table(rest)
        elif not any(lever.domain == domain for lever in levers):
            why = getattr(result, "exception", None) or "; ".join(result.notes)
            print()
            say(f"{heading}: no levers{why and '; '}{why}.", hang=2)
    if old := [lever for lever in levers if lever.too_old]:
        now = score("inspection", sheet.inspection.score)
        print()
        say(f"Citations likely too old to dispute, at over six months (score now {now}):")
        _table(old)
    print()
    if letters := letters_text(line.severity for line in sheet.inspection.lines if line.points):
        say(letters, hang=2)
    say("Each lever is taken alone, with all else as it is.")


def _table(levers: Sequence["Lever"], named: bool = False) -> None:
    rows = [
        [
            n.overall,
            f"{n.domain} {n.stars}" if named else n.stars,
            score(n.domain, n.score),
            lever_text(n),
        ]
        for n in levers
    ]
    table(["Overall", "Stars", "Score", "If the home could"], rows, indent=2)
