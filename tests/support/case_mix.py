"""The events behind a case mix, as the fold holds them."""

from datetime import date
from decimal import Decimal

from fivestar.events.base import Entry
from fivestar.events.release import Averages
from fivestar.events.staffing import Hours, StaffingHours
from fivestar.events.submissions import CaseMixIndex, Census, days_of
from fivestar.projections.facts.context import Context
from fivestar.projections.facts.filings import Filings

CCN = "535001"
SECOND_HAND = "the index of each PDPM group is known only second-hand"
NO_NATION = (
    "the case mix is known but the national {} are not; "
    "CMS's StateUSAverages file, or an averages event for NATION, would supply them"
)


def hours(*figures):
    """RN, total and weekend."""
    return Hours(*(None if figure is None else Decimal(str(figure)) for figure in figures))


NATIONAL = hours(0.4, 3.2, 2.8)


def nation(month="2024-07", seq=9, **changes):
    figures = {
        "case_mix": NATIONAL,
        "reported": hours(0.5, 4, 3.5),
        "case_mix_index": Decimal("1.25"),
    }
    day = date.fromisoformat(f"{month}-01")
    return Entry(seq, Averages(date=day, state="NATION", **figures | changes))


def census(seq=1, quarter="2024Q1", residents=20, **more):
    """Twenty residents make 1,820 resident days in 2024Q1."""
    days = days_of(quarter)
    counts = (residents,) * len(days)
    return Entry(seq, Census(ccn=CCN, date=days[-1], quarter=quarter, residents=counts, **more))


def index(seq=1, quarter="2024Q1", value="1.5"):
    day = days_of(quarter)[-1]
    return Entry(seq, CaseMixIndex(ccn=CCN, date=day, quarter=quarter, index=Decimal(value)))


def provider_info(seq=5, **figures):
    return Entry(seq, StaffingHours(ccn=CCN, date=date(2024, 7, 1), origin="release", **figures))


def filings(*entries):
    found = Filings()
    for entry in entries:
        found.apply(entry)
    return found


def context(month, *shared):
    found = Context(shared)
    found.advance(month)
    return found
