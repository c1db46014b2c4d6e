from datetime import date
from decimal import Decimal
from typing import Annotated

import typer

from ...events.readers import cells
from ...projections.explanation.wording import rating_notes
from ..options import AsOf, Db, Home, ProseFormat, TextFormat, Under, open_ledger
from ..output import print_json
from ..render.citations import tag_titles
from ..render.coming import print_coming
from ..render.common import caveats_of, refresh_note, title
from ..render.trail import change_data, key_data
from ..render.what_if import print_levers, print_trial, trial_notes
from ..terminal import say, warn


def what_if(
    home: Home,
    files: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help="Events to try.")
    ] = None,
    delete: Annotated[
        list[str] | None, typer.Option("--delete", metavar="TAG[@DATE]", help="Delete a citation.")
    ] = None,
    downgrade: Annotated[
        list[str] | None,
        typer.Option(
            "--downgrade", metavar="TAG[@DATE]=LETTER", help="Change a citation's letter."
        ),
    ] = None,
    clean_survey: Annotated[
        bool, typer.Option("--clean-survey", help="A standard survey that finds nothing.")
    ] = False,
    rn_hours: Annotated[
        float, typer.Option("--rn-hours", min=-12, max=12, help="Add RN hours a resident day.")
    ] = 0,
    other_hours: Annotated[
        float, typer.Option("--other-hours", min=-12, max=12, help="Add LPN or aide hours.")
    ] = 0,
    measure: Annotated[
        list[str] | None,
        typer.Option(
            "--measure", metavar="CODE=VALUE", help="Set a measure, in CMS's units: 410=1.2."
        ),
    ] = None,
    as_of: AsOf = None,
    rules: Under = None,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Try events without storing them; with none, rank the home's levers."""
    from ...ledger.questions.what_if import Scenario

    try:
        scenario = Scenario(
            delete=[_citation(text) for text in delete or ()],
            downgrade=[(*_citation(c), cells.severity(s)) for c, s in map(_pair, downgrade or ())],
            clean_survey=clean_survey,
            rn_hours=_hours(rn_hours),
            other_hours=_hours(other_hours),
            measures=dict(map(_pair, measure or ())),
        )
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    ledger = open_ledger(db)
    coming = [] if as_of or rules else ledger.coming_quality(home)
    as_json = format == ProseFormat.json
    if files or delete or downgrade or clean_survey or rn_hours or other_hours or measure:
        result = ledger.what_if(home, *files or (), scenario=scenario, as_of=as_of, rules=rules)
        sheet = result.after
        for warning in result.warnings:
            warn(warning)
        if as_json:
            others = [{"before": old, "after": new} for old, new in result.others]
            changes = [change_data(change) for change in result.changes]
            return print_json(
                {
                    "before": result.before.rating,
                    "after": sheet.rating,
                    "changes": changes,
                    "others": others,
                    "coming_quality": coming,
                    "notes": [*trial_notes(result), *result.warnings],
                    **key_data(result.changes),
                }
            )
    else:
        result, (sheet, levers) = None, ledger.levers(home, as_of, rules=rules)
        if as_json:
            return print_json(
                {
                    "rating": sheet.rating,
                    "levers": levers,
                    "coming_quality": coming,
                    "notes": rating_notes(sheet.rating),
                    "tags": tag_titles(lever.tag for lever in levers if lever.tag),
                }
            )
    say(title(sheet.rating))
    say(
        refresh_note(
            sheet.rating.refresh, ledger.current(), rules=rules, projected=sheet.rating.projected
        )
    )
    print_trial(result) if result else print_levers(sheet, levers)
    for caveat in caveats_of(sheet):
        say(caveat)
    print_coming(coming)
    if coming and result:
        say(f"It leaves out what was tried here: for both, add --as-of {coming[0].refresh}.")
    return None


def _pair(text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=")
    if not sign:
        raise ValueError(f"{text!r} needs an = and a value")
    return name, value


def _citation(text: str) -> tuple[str, date | None]:
    tag, _, day = text.partition("@")
    return cells.tag(tag), cells.day(day) if day else None


def _hours(value: float) -> Decimal:
    if value != value:
        raise ValueError("hours must be a number")
    return Decimal(str(value))
