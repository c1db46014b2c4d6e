import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ...events.errors import Refused
from ...projections.appeals.deadlines import Deadline
from ...projections.causes import plural
from ..options import Db, open_ledger
from ..output import print_csv, print_json
from ..render.common import remark
from ..render.deadlines import REMINDER, print_deadlines
from ..terminal import say

LATELY = 30  # days for which a deadline that passed with nothing entered is still named


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    ics = "ics"


def deadlines(
    home: Annotated[
        str | None, typer.Argument(metavar="[CCN]", help="Default: every home.")
    ] = None,
    all: Annotated[bool, typer.Option("--all", help="Also those closed or passed.")] = False,
    idr_days: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="The state's days for IDR, for notices with no idr_days. Default: 10."
        ),
    ] = None,
    format: Annotated[
        Format, typer.Option(case_sensitive=False, help="ics is iCalendar.")
    ] = Format.table,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.ics", help="Write an iCalendar file."),
    ] = None,
    db: Db = None,
) -> None:
    """List the deadlines of appeals. A `notice` event starts the clocks."""
    if output and (output.suffix.lower() != ".ics" or format in (Format.json, Format.csv)):
        raise typer.BadParameter("--output writes iCalendar, to a file whose name ends in .ics")
    ledger = open_ledger(db)
    every = ledger.deadlines(home, all=True, idr_days=idr_days)
    found = [deadline for deadline in every if all or deadline.status == "open"]
    if output or format == Format.ics:
        from ..render.calendar import calendar

        if not output:
            sys.stdout.buffer.write(calendar(found))
        elif output.exists() and output.samefile(ledger.path):
            raise Refused("that is the ledger itself; name another file", str(output))
        else:
            output.write_bytes(calendar(found))
            say(f"Wrote {plural(len(found), 'deadline')} to {output}")
    elif format == Format.json:
        print_json(found)
    elif format == Format.csv:
        print_csv(Deadline._fields, found)
    else:
        print_deadlines(found)
    for note in _notes(every, found):
        remark(note, format == Format.table)


def _notes(every: list[Deadline], found: list[Deadline]) -> list[str]:
    if not every:
        return ["No deadlines. Enter each letter as a `notice` event, which starts its clocks."]
    hidden = [deadline for deadline in every if deadline not in found]
    notes = [] if found else ["No open deadlines."]
    notes += [
        f"Passed on {d.due}, with nothing entered: {d.step}, for home {d.ccn}."
        for d in hidden
        if d.status == "passed" and d.party == "home" and d.days_left >= -LATELY
    ]
    if hidden:
        notes.append(f"--all also lists {plural(len(hidden), 'deadline')} closed or passed.")
    return [*notes, REMINDER]
