from typing import Annotated

import typer

from ...projections.explanation.wording import rating_notes, stars_text
from ...projections.fold.rating import Rating
from ..options import Db, Format, Home, TableFormat, open_ledger
from ..output import print_csv, print_json
from ..render.coming import print_coming
from ..render.common import refresh_note, remark, sentence, title
from ..render.ratings import csv_row
from ..render.trail import explanation_data, print_key, print_moments
from ..terminal import say

ASSUMPTIONS = (
    "No new survey, revisit or dispute outcome, here or at any other home. A standard survey "
    "comes about once a year, so the later months will differ.",
    "The home's complaints age. The state's cut points stay where they last were, as other homes "
    "will get new citations while their old ones age.",
    "Staffing hours, turnover and measure values stay as last known; audit penalties lift on time.",
    "The rules stay as the latest edition has them.",
)


def forecast(
    home: Home,
    months: Annotated[int, typer.Option("--months", min=1, max=120, help="Refreshes ahead.")] = 36,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """Project the coming refreshes, if nothing new happens."""
    ledger = open_ledger(db)
    found, previews = ledger.forecast(home, months), ledger.coming_quality(home)
    now, *coming = found.ratings
    assumptions = [*ASSUMPTIONS, *map(sentence, found.notes)]
    if now.inspection_basis != "computed":
        assumptions.append("Complaints that are not among the ledger's citations cannot be aged.")
    if now.differs:
        assumptions.append("The projection starts from our stars, which are not all CMS's.")
    assumptions += rating_notes(now) if format != Format.table else []
    assumptions += [f"Some rules are unconfirmed: {why}." for why in found.caveats]
    if format == Format.json:
        more = {"ratings": coming, "assumptions": assumptions, "coming_quality": previews}
        print_json(explanation_data(found) | more)
        return
    if format == Format.csv:
        print_csv(Rating._fields, map(csv_row, coming))
    else:
        say(title(now))
        say(refresh_note(now.refresh, now.refresh, projected=now.projected))
        say(f"Now: {stars_text(now)}.")
        for note in rating_notes(now):
            say(note)
        say("What follows is a projection" + (" of our stars." if now.differs else "."))
        print_moments(found, projected=True)
        print()
        last = found.ratings[-1]
        lead = "By" if found.moments else "Nothing changes by"
        say(f"{lead} {last.refresh}: {stars_text(last)}.")
        print_key(found.changes)
        print_coming(previews)
        print()
    remark("This forecast assumes:", format == Format.table)
    for assumption in assumptions:
        remark(f"- {assumption}", format == Format.table, hang=2)
