from collections import defaultdict
from typing import Annotated

import typer

from ...projections.causes import Change, plural
from ...projections.fold.rating import DOMAINS
from ..options import Chain, Db, Format, State, TableFormat, month_option, open_ledger
from ..output import print_csv, print_json
from ..render.common import moves, remark
from ..render.trail import change_data, headline, points_text
from ..terminal import say

LARGEST = 3  # causes shown for each change


def changes(
    since: Annotated[
        str | None, month_option("--from", "--since", help="Default: the month before --to.")
    ] = None,
    until: Annotated[
        str | None, month_option("--to", "--as-of", help="Default: the current refresh.")
    ] = None,
    scores: Annotated[
        bool, typer.Option("--scores", help="Also scores that moved no star.")
    ] = False,
    state: State = None,
    chain: Chain = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """List whose ratings moved between two refreshes, and why."""
    found = open_ledger(db).changes(since, until, state=state, chain=chain)
    homes: dict[str, list[Change]] = defaultdict(list)
    order = ("overall", *DOMAINS)
    for change in sorted(found.changes, key=lambda c: (c.ccn, c.refresh, order.index(c.domain))):
        old, new = (
            getattr(r.get(change.ccn), change.domain, None) for r in (found.before, found.after)
        )
        if scores or old != new or change.ccn not in found.after:
            homes[change.ccn].append(change)
    names = {ccn: rating.name for ccn, rating in (found.before | found.after).items()}
    listed = [change for own in homes.values() for change in own]

    if format == Format.json:
        print_json([{"ccn": c.ccn, "name": names[c.ccn]} | change_data(c) for c in listed])
    elif format == Format.csv:
        rows = (
            [c.ccn, names[c.ccn], *c[1:-1], "; ".join(cause.text for cause in c.causes)]
            for c in listed
        )
        print_csv(["ccn", "name", *Change._fields[1:]], rows)
    else:
        for ccn, own in homes.items():
            old, new = found.before.get(ccn), found.after.get(ccn)
            what = moves(old.stars if old else (None,) * 4, new.stars) if new else "closed"
            say(f"{ccn} {names[ccn] or ''}: {what or 'no star moved'}", hang=4)
            for change in own:
                _print_briefly(change, alone=len(own) == 1)
            print()
    summary = f"From {found.since} to {found.until}, {plural(len(homes), 'home')} moved."
    remark(f"{summary} `fivestar explain CCN` tells all.", format == Format.table)


def _print_briefly(change: Change, alone: bool) -> None:
    if change.domain == "overall" and not alone:
        return
    say(f"{change.refresh} {headline(change, None, None)}", indent=2, hang=2)
    ranked = sorted(change.causes, key=lambda cause: abs(float(cause.points or 0)), reverse=True)
    scored = [cause for cause in ranked if cause.points is not None]
    for cause in [*scored[:LARGEST], *(cause for cause in ranked if cause.points is None)]:
        say(f"{points_text(cause, change.domain)} {cause.text}".strip(), indent=4, hang=2)
    if len(scored) > LARGEST:
        say(f"and {plural(len(scored) - LARGEST, 'smaller cause')}", indent=4)
