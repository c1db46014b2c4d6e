"""A rating in a few sentences: why it is what it is, and what comes next."""

from ...projections.causes import sentence
from ...projections.explanation.margins import next_text
from ...projections.explanation.wording import differences, differs, missing
from ...projections.fold.rating import DOMAINS, Worksheet


def overall_text(sheet: Worksheet) -> str:
    if not sheet.overall:
        return sentence(f"there is none, as {missing(sheet.rating)['overall']}")
    steps = "; ".join(step.text for step in sheet.overall)
    return sentence(f"in ours, {steps}" if differs(sheet.rating, "overall") else steps)


def mixed_text(sheet: Worksheet) -> list[str]:
    months = ", ".join(f"{table} of {month}" for table, month in sheet.measure_months)
    return [f"The measure values are of different quarters: {months}."] if months else []


def why_and_next(sheet: Worksheet) -> list[str]:
    """For a worksheet from `Ledger.show`, whose margins allow for the other homes."""
    coming = [f"{d.capitalize()}. {' '.join(t)}" for d in DOMAINS if (t := next_text(sheet, d))]
    return [*map(str, differences(sheet.rating)), overall_text(sheet), *coming]
