"""What an ingested release said of a home, recovered from the log."""

from collections.abc import Sequence

from attrs import evolve

from ....events.base import AnyEntry
from ....events.months import Month, first_day
from .differences import ANSWERS, FIGURES, IDENTITY
from .known import Facts, Known
from .reissue import with_disputes_of

MARKS = ("provider", "roster", "national", "disputes")


def recall(known: Known, entries: Sequence[AnyEntry], month: Month) -> Facts | None:
    """`known` stands just after the month's `entries`. None if the release left the home out."""
    published = next((e.event for e in entries if e.event.type == "published"), None)
    if published is None:
        return None
    record, covers, day = known.record, published.covers, first_day(month)
    facts: Facts = {name: True for name in MARKS if name in covers}
    facts |= {name: getattr(record, name) or "" for name in IDENTITY if name in covers}
    facts |= {name: getattr(published, name) for name in ANSWERS if name in covers}
    for name in FIGURES.keys() & covers:
        facts[name] = evolve(known.figures[name], date=day, known_on=day)
    if "special_focus" in covers:
        facts["special_focus"] = record.special_focus

    if "citation_rows" in covers:
        rows = {key: cited for key in record.inspection.visits if (cited := known.listed(key))}
        facts["citation_rows"] = rows if "disputes" in covers else with_disputes_of({}, rows)
    return facts
