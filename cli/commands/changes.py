from collections import defaultdict
from typing import Annotated

import typer

from ...projections.causes import Change, plural
from ...projections.explanation.wording import differences, leading
from ...projections.fold.rating import DOMAINS, Rating
from ..options import Chain, Db, Format, State, TableFormat, month_option, open_ledger
from ..output import print_csv, print_json
from ..render.common import rating_moves, remark
from ..render.ratings import marks_text
from ..render.trail import change_data, headline, key_text, points_text
from ..selecting import Owner, WatchList
from ..terminal import say

LARGEST = 3  # causes shown for each change
BESIDE = ("cms_before", "cms_after", "differs", "marks", "projected")


def changes(
    since: Annotated[
        str | None, month_option("--from", "--since", help="Default: the release or month before.")
    ] = None,
    until: Annotated[
        str | None,
        month_option("--to", "--as-of", help="Default: the last release, or your last event."),
    ] = None,
    scores: Annotated[
        bool, typer.Option("--scores", help="Also scores that moved no star.")
    ] = False,
    state: State = None,
    chain: Chain = None,
    owner: Owner = None,
    watch_list: WatchList = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """List whose ratings moved between two refreshes, and why."""
    found = open_ledger(db).changes(
        since, until, state=state, chain=chain, owner=owner, watch_list=watch_list
    )
    homes: dict[str, list[Change]] = defaultdict(list)
    order = ("overall", *DOMAINS)
    for change in sorted(found.changes, key=lambda c: (c.ccn, c.refresh, order.index(c.domain))):
        old, new = found.before.get(change.ccn), found.after.get(change.ccn)
        if scores or not new or _moved(old, new, change.domain):
            homes[change.ccn].append(change)
    names = {ccn: rating.name for ccn, rating in (found.before | found.after).items()}
    listed = [change for own in homes.values() for change in own]

    def beside(change: Change) -> dict[str, object]:
        """Of the period's two ends."""
        old, new = found.before.get(change.ccn), found.after.get(change.ccn)
        theirs = [getattr(rating, f"cms_{change.domain}", None) for rating in (old, new)]
        values = [*theirs, *(getattr(new, name, None) for name in BESIDE[2:])]
        return dict(zip(BESIDE, values, strict=True))

    if format == Format.json:
        print_json(
            [{"ccn": c.ccn, "name": names[c.ccn]} | change_data(c) | beside(c) for c in listed]
        )
    elif format == Format.csv:
        rows = (
            [
                c.ccn,
                names[c.ccn],
                *c[1:-1],
                "; ".join(cause.text for cause in c.causes),
                *beside(c).values(),
            ]
            for c in listed
        )
        print_csv(["ccn", "name", *Change._fields[1:], *BESIDE], rows)
    else:
        for ccn, own in homes.items():
            old, new = found.before.get(ccn), found.after.get(ccn)
            what = rating_moves(old, new) if new else "closed"
            say(f"{ccn} {names[ccn] or ''}: {what or 'no star moved'}", hang=4)
            for change in own:
                _print_briefly(change, new, alone=len(own) == 1)
            for difference in differences(new) if new else ():
                say(f"{found.until} {difference}", indent=2, hang=2)
            print()
        for line in key_text(_largest(change) for change in listed):
            say(line, hang=2)
    moved = [found.after[ccn] for ccn in homes if ccn in found.after]
    for note in marks_text(moved):
        remark(note, format == Format.table)
    if any(rating.projected for rating in found.after.values()):
        remark(
            f"{found.until} is a projection, after the last CMS release.", format == Format.table
        )
    summary = f"From {found.since} to {found.until}, {plural(len(homes), 'home')} moved."
    remark(f"{summary} `fivestar explain CCN` tells all.", format == Format.table)


def _moved(old: Rating | None, new: Rating, star: str) -> bool:
    if not old or getattr(old, star) != getattr(new, star):
        return bool(old or getattr(new, star))
    return bool(old.cms_overall and new.cms_overall and leading(old, star) != leading(new, star))


def _largest(change: Change) -> Change:
    """With only its largest causes in points, and those that have none."""
    ranked = sorted(change.causes, key=lambda cause: abs(float(cause.points or 0)), reverse=True)
    scored = [cause for cause in ranked if cause.points is not None]
    return change._replace(causes=[*scored[:LARGEST], *(c for c in ranked if c.points is None)])


def _print_briefly(change: Change, rating: Rating | None, alone: bool) -> None:
    if change.domain == "overall" and not alone:
        return
    parted = rating if rating and rating.differs and rating.refresh == change.refresh else None
    say(f"{change.refresh} {headline(change, parted, None)}", indent=2, hang=2)
    shown = _largest(change).causes
    for cause in shown:
        say(f"{points_text(cause, change.domain)} {cause.text}".strip(), indent=4, hang=2)
    if more := len(change.causes) - len(shown):
        say(f"and {plural(more, 'smaller cause')}", indent=4)
