"""What a home's own submissions show, and an administrator can act on."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any

from ...events.submissions import Payroll, days_of
from ...projections.causes import plural
from ...projections.staffing.inputs import Counted, StaffingInputs
from ...projections.staffing.payroll import Totals, merged, totals
from ...projections.staffing.schedule import quarters_to
from ...projections.staffing.turnover import Counts
from ..terminal import say, table

MEASURES = ("RN turnover", "Nurse turnover", "Administrator turnover")


def print_quarter(inputs: StaffingInputs) -> None:
    if inputs.filed and (summed := inputs.filed.totals):
        say(f"PBJ quarter {inputs.filed.quarter}:", indent=2)
        _print_totals(summed, "Resident days")
        if inputs.case_mix_from:
            say(f"Case mix of {inputs.case_mix_from}.", indent=2)
        print()
    if inputs.uncounted:
        say(f"PBJ quarter {inputs.uncounted[0].quarter}, without a census:", indent=2)
        _print_totals(_uncounted(inputs.uncounted), "Days")
        print()


def print_turnover(counted: Counted | None) -> None:
    if not (counted and counted.counts):
        return
    _, first, *_, last, _ = quarters_to(counted.last)
    say(f"Turnover from {days_of(first)[0]} to {days_of(last)[-1]}:", indent=2)
    for why, same in groupby(zip(MEASURES, counted.counts, strict=True), lambda m: m[1].why):
        measures = list(same)
        if why:
            name = measures[0][0] if len(measures) == 1 else "Nurse and RN turnover"
            name = "All turnover" if len(measures) == len(MEASURES) else name
            say(f"{name} is excluded: {why}.", indent=4, hang=2)
            continue
        for name, count in measures:
            spells = plural(count.spells, "eligible spell")
            say(f"{name}: {len(count.departures)} of {spells} ended.", indent=4)
    if rows := _departures(counted.counts):
        table(["Worker (pseudonym)", "Counted as", "First seen", "Last workday"], rows, indent=4)
    print()


def submissions_data(inputs: StaffingInputs) -> dict[str, Any]:
    filed, counted, later = inputs.filed, inputs.counted, inputs.uncounted
    return {
        "quarter": filed and filed.quarter,
        "totals": filed and filed.totals,
        "case_mix_from": inputs.case_mix_from or None,
        "turnover_quarters": counted and quarters_to(counted.last),
        "turnover": counted and counted.counts,
        "without_census": _without_census(later) if later else None,
    }


def _without_census(uploads: Sequence[Payroll]) -> dict[str, Any]:
    days, _, idle = _uncounted(uploads)
    hours = {"rn": days.rn, "lpn": days.lpn, "aide": days.aide}
    return {"quarter": uploads[0].quarter, "hours": hours, "days_without_rn": idle}


def _uncounted(uploads: Sequence[Payroll]) -> Totals:
    """As if every day had a resident."""
    quarter = uploads[0].quarter
    return totals(merged(uploads), quarter, [1] * len(days_of(quarter)))


def _print_totals(summed: Totals, counted: str) -> None:
    rows = [
        [name, *(f"{hours:,.2f}" for hours in (w.rn, w.lpn, w.aide)), f"{w.resident_days:,}"]
        for name, w in (("All days", summed.all_days), ("Weekends", summed.weekends))
    ]
    table(["Hours", "RN", "LPN", "Aide", counted], rows, indent=4)
    idle = summed.days_without_rn
    listed = f"{len(idle)} ({_runs(idle)})" if idle else "none"
    say(f"Days without an RN: {listed}.", indent=2, hang=2)


def _runs(days: Sequence[date]) -> str:
    runs = groupby(enumerate(sorted(days)), lambda day: day[1].toordinal() - day[0])
    spans = ([day for _, day in run] for _, run in runs)
    return ", ".join(f"{s[0]} to {s[-1]}" if len(s) > 1 else str(s[0]) for s in spans)


def _departures(counts: Counts) -> list[list[object]]:
    roles = dict.fromkeys(counts.total.departures, "nurse")
    roles |= dict.fromkeys(counts.rn.departures, "RN, nurse")
    for left in counts.administrators.departures:
        roles[left] = ", ".join(filter(None, ["administrator", roles.get(left)]))
    ordered = sorted(roles, key=lambda left: (left.last, left.worker))
    return [[left.worker, roles[left], left.first, left.last] for left in ordered]
