"""What-if by controls. The address holds the whole trial, and nothing is stored."""

from collections.abc import Mapping
from decimal import Decimal

from flask import Blueprint, render_template, request

from ....events.errors import Refused, quoted
from ....events.readers import cells
from ....ledger.questions.what_if import Scenario
from ....projections.fold.rating import Worksheet
from ....projections.inspection.tags import LETTERS
from ....projections.rules.schema import STAYS
from ..forms import citation_key
from ..measures import quality_rows
from ..site import site

pages = Blueprint("what_if", __name__)

MOST_HOURS = 12


@pages.get("/homes/<ccn>/what-if")
def page(ccn: str) -> str:
    ledger, given = site().ledger, request.args
    sheet, levers = ledger.levers(ccn)
    scenario, result, problems = Scenario(), None, []
    try:
        if (scenario := _scenario(sheet, given)) != Scenario():
            result = ledger.what_if(sheet.rating.ccn, scenario=scenario)
    except ValueError as error:
        problems = [str(error)]
    except Refused as error:
        problems = [problem.cause for problem in error.problems]
    return render_template(
        "what_if.html",
        sheet=sheet,
        rating=sheet.rating,
        levers=levers,
        too_old={lever.survey_date for lever in levers if lever.too_old},
        given=given,
        result=result,
        problems=problems,
        relief=_relief(scenario),
        chosen={name for name, value in given.items() if value},
        letters=LETTERS,
        most_hours=MOST_HOURS,
        measures={stay: list(quality_rows(sheet, stay, {})) for stay in STAYS},
    )


def _scenario(sheet: Worksheet, given: Mapping[str, str]) -> Scenario:
    chosen = {
        (line.tag, line.date): choice
        for line in sheet.inspection.lines
        if (choice := given.get(citation_key(line)))
    }
    return Scenario(
        delete=tuple(cited for cited, choice in chosen.items() if choice == "deleted"),
        downgrade=tuple(
            (tag, day, cells.severity(choice))
            for (tag, day), choice in chosen.items()
            if choice != "deleted"
        ),
        clean_survey="clean_survey" in given,
        rn_hours=_hours(given.get("rn_hours", "")),
        other_hours=_hours(given.get("other_hours", "")),
        measures={
            name: value
            for name in sheet.edition.quality.measures
            if (value := given.get(name, "").strip())
        },
    )


def _relief(scenario: Scenario) -> dict[str, list[str]]:
    """As `report` takes it."""
    asked = {
        "delete": [f"{tag}@{day}" for tag, day in scenario.delete],
        "downgrade": [f"{tag}@{day}={letter}" for tag, day, letter in scenario.downgrade],
    }
    return {name: citations for name, citations in asked.items() if citations}


def _hours(text: str) -> Decimal:
    text = text.strip()
    hours = cells.number(text.lstrip("+-") or "0")
    if hours > MOST_HOURS:
        raise ValueError(f"{quoted(text)} is over {MOST_HOURS} hours a resident day")
    return -hours if text.startswith("-") else hours
