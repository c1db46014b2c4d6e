"""Turnover that a user may have copied from CMS, which rounds it to one decimal."""

from collections.abc import Iterator

from ...events.staffing import Turnover
from ..arithmetic import simplest_percentage
from ..rules.schema import STAFFING_MEASURES, StaffingRules


def rounding_doubts(event: Turnover, rules: StaffingRules) -> Iterator[str]:
    """A note for each typed figure that would earn other points in one of CMS's files."""
    if event.origin == "release" or rules.method != "points":
        return
    for measure, typed in (("rn_turnover", event.rn), ("total_turnover", event.total)):
        if typed is None:
            continue
        bands = rules.table(measure)
        counted = bands.rounded(simplest_percentage(typed))
        got, due = bands.award(bands.rounded(typed)), bands.award(counted)
        if got != due:
            yield (
                f"{STAFFING_MEASURES[measure]} of {typed:.1f}% is scored as typed, for {got} "
                f"points; if CMS rounded it, it may stand for {counted}%, which earns {due}: "
                "give it to three decimals"
            )
