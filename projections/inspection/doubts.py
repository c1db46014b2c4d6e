"""What the user should know of their own surveys: twins, ones that CMS lacks, and odd tags."""

from collections.abc import Iterator, Mapping
from datetime import date

from ...events.months import Month, shift
from ..facts.inspection import InspectionFacts, Key
from .cycles import year_of
from .lines import survey_name
from .tags import doubt

SCORED_YEARS = 3  # of a complaint; a standard survey counts until later ones displace it


def doubts(facts: InspectionFacts, month: Month) -> Iterator[str]:
    for key in facts.slips:
        if year_of(key[0], month) <= SCORED_YEARS:
            yield slip_text(key, facts.slips)
    for key in sorted(facts.waiting):
        if year_of(key[0], month) <= SCORED_YEARS:
            yield waiting_text(key, month)
    for _, event in facts.typed:
        if event.type == "survey" and year_of(event.date, month) <= SCORED_YEARS:
            yield from filter(None, (doubt(c.tag, event.date) for c in event.citations))


def slip_text(key: Key, slips: Mapping[Key, date]) -> str:
    return (
        f"the {survey_name(*key)} that you entered is taken to be that of {slips[key]}, and "
        "counts once, under that date; if they are two surveys, give yours `separate`: true"
    )


def waiting_text(key: Key, month: Month) -> str:
    return (
        f"CMS's release of {month} lacks the {survey_name(*key)} that you entered, so it does "
        f"not count in that month; it counts from {shift(month, 1)}, as a projection"
    )
