from typing import Annotated

import typer

from ...projections.fold.rating import Rating
from ..options import Db, Format, Home, TableFormat, open_ledger
from ..output import print_csv, print_json
from ..render.common import all_stars, refresh_note, remark, sentence, title
from ..render.ratings import csv_row
from ..render.trail import explanation_data, print_moments
from ..terminal import say

ASSUMPTIONS = (
    "No new survey, revisit or dispute outcome, here or at any other home. A standard survey "
    "comes about once a year, so the later months will differ.",
    "Complaints age at every home in the state, and the cut points move with them.",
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
    found = open_ledger(db).forecast(home, months)
    now, *coming = found.ratings
    assumptions = [*ASSUMPTIONS, *map(sentence, found.notes)]
    if now.inspection_basis != "computed":
        assumptions.append("Without this home's citations, its complaints cannot be aged.")
    assumptions += [f"Some rules are unconfirmed: {why}." for why in found.caveats]
    if format == Format.json:
        print_json(explanation_data(found) | {"ratings": coming, "assumptions": assumptions})
        return
    if format == Format.csv:
        print_csv(Rating._fields, map(csv_row, coming))
    else:
        say(title(now))
        say(refresh_note(now.refresh, now.refresh))
        say(f"Now: {all_stars(now.stars)}. What follows is a projection.")
        print_moments(found)
        print()
        last = found.ratings[-1]
        lead = "By" if found.moments else "Nothing changes by"
        say(f"{lead} {last.refresh}: {all_stars(last.stars)}.")
        print()
    remark("This forecast assumes:", format == Format.table)
    for assumption in assumptions:
        remark(f"- {assumption}", format == Format.table, hang=2)
