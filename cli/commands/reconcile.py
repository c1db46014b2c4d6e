from typing import Annotated

import typer

from ...projections.explanation.reconcile import Difference
from ..options import AsOf, Db, Format, State, TableFormat, open_ledger
from ..output import print_csv, print_json
from ..render.common import caveat_text, remark
from ..render.fit import suggestion
from ..terminal import say, table

SHOWN = 200


def reconcile(
    as_of: AsOf = None,
    state: State = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if any figure differs.")] = False,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """Set our figures beside CMS's, with each difference."""
    ledger = open_ledger(db)
    found = ledger.reconcile(as_of, state=state)
    if format == Format.json:
        print_json(found)
    elif format == Format.csv:
        print_csv(
            ["refresh", *Difference._fields], ([found.refresh, *d] for d in found.differences)
        )
    elif not found.tallies:
        say(f"The release of {found.refresh} has no ratings to check: they are in ProviderInfo.")
    else:
        say(f"Refresh {found.refresh}, beside CMS's release.")
        print()
        rows = [
            [
                t.figure,
                t.basis,
                f"{t.agree:,} of {t.compared:,}" if t.compared else None,
                t.not_checked or None,
            ]
            for t in found.tallies
        ]
        table(["Figure", "Basis", "Agree", "Not checked"], rows)
        print()
        say(
            "Stars taken over from CMS never count as agreement: opening and carried-over "
            "stars, those in part of a state, and those within an estimate's range. "
            "Nor does a release that the tables were fitted to."
        )
        print()
        if found.differences:
            differing = [
                [d.ccn, d.figure, _shown(d.ours), _shown(d.cms), d.basis, d.why]
                for d in found.differences[:SHOWN]
            ]
            table(["CCN", "Figure", "Ours", "CMS", "Basis", "Note"], differing)
        more = len(found.differences) - SHOWN
        say(
            f"... and {more:,} more: use --format csv."
            if more > 0
            else f"Differences: {len(found.differences)}."
        )
    ours = {t.figure for t in found.tallies if t.compared}
    for domain, why in ledger.rulebook().edition(found.refresh).caveats.items():
        if domain in ours or (domain == "quality" and ours & {"long_stay", "short_stay"}):
            remark(caveat_text(domain, why), format == Format.table)
    if text := suggestion(found):
        remark(text, format == Format.table)
    if strict and found.differences:
        raise typer.Exit(1)


def _shown(value: float | None) -> object:
    return f"{value:.3f}" if isinstance(value, float) else value
