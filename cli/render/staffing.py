"""The staffing part of a worksheet."""

from typing import Any

from ...projections.fold.rating import Worksheet
from ...projections.rules.schema import STAFFING_MEASURES
from ...projections.staffing.causes import shown
from ..terminal import say, table

STAFF = {"rn": "RN", "total": "Total", "weekend": "Weekend"}


def print_staffing(sheet: Worksheet) -> None:
    inputs = sheet.staffing.inputs
    if not inputs.from_submissions:
        _print_score(sheet)
        return
    from .submissions import print_quarter, print_turnover  # slow to load, and seldom needed

    print_quarter(inputs)
    _print_score(sheet)
    if inputs.hours and inputs.counted:
        print()
    print_turnover(inputs.counted)


def _print_score(sheet: Worksheet) -> None:
    result = sheet.staffing
    hours, national = result.inputs.hours, result.inputs.national
    if hours and hours.reported.total is not None:
        columns = (hours.case_mix, national)
        # Before the PDPM method, weekends used the case mix of all days.
        like = {"weekend": "total"} if hours.case_mix.total and not hours.case_mix.weekend else {}
        rows = [
            [
                name,
                _hours(getattr(hours.reported, staff)),
                *(_hours(getattr(c, like.get(staff, staff), None)) for c in columns),
            ]
            for staff, name in STAFF.items()
            if getattr(hours.reported, staff) is not None
        ]
        table(["Hours a resident day", "Reported", "Case-mix", "National"], rows, indent=2)
        if result.lines:
            how = (
                "Adjusted = reported / case-mix x national."
                if national
                else "Adjusted hours are as given; StateUSAverages would let them be worked out."
            )
            say(how, indent=2)
            print()
    if not result.lines:
        return
    unit = "Stars" if result.score is None else "Points"
    lines = [
        [
            STAFFING_MEASURES[n.measure],
            None if n.value is None else shown(n),
            n.points,
            n.most,
            n.why,
        ]
        for n in result.lines
    ]
    table(["Measure", "Value", unit, "Of", ""], lines, indent=2)
    if result.score is None:
        say("The staffing star is read from the grid of RN and total stars.", indent=2)
        return
    got = sum(line.points or 0 for line in result.lines)
    most, whole = (
        sum(n.most for n in result.lines if all_ or n.points is not None) for all_ in (False, True)
    )
    rescaled = "" if most == whole else f"{got} x {whole}/{most} = "
    say(f"Score {rescaled}{result.score} of {whole}.", indent=2)


def staffing_data(sheet: Worksheet) -> dict[str, Any]:
    data = sheet.staffing._asdict()
    inputs = data.pop("inputs")
    if inputs.from_submissions:
        from .submissions import submissions_data

        data["submissions"] = submissions_data(inputs)
    return data | {"case_mix": inputs.hours and inputs.hours.case_mix, "national": inputs.national}


def _hours(value: object) -> str | None:
    return None if value is None else f"{value:.5f}"
