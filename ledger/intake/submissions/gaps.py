"""Days without hours in new payrolls: a file that is cut off, or a quarter that earns one star."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any

from ....events.errors import Problem, refuse_any
from ....events.readers.columns import MAX_PROBLEMS
from ....events.submissions import Quarter, days_of
from ....projections.causes import listing
from ....projections.facts.filings import Filings
from ....projections.staffing.filings import census_of
from ....projections.staffing.payroll import merged, totals
from .drafting import Drafting

WEEK, MONTH = 7, 28  # days in a row on which nobody worked


def check_gaps(drafting: Drafting) -> None:
    """A file may be a part, as a pay period's merge is, if the ledger has the rest."""
    last: dict[tuple[str, Quarter], int] = {}  # the place of its last payroll among the drafts
    for place in drafting.staffed:
        event: Any = drafting.drafts[place].event
        last[event.ccn, event.quarter] = place
    filings = drafting.filings({ccn for ccn, _ in last}) if last else {}
    parts: dict[str, Problem] = {}
    short: dict[tuple[str, Quarter], list[str]] = defaultdict(list)
    alone = len(filings) == 1
    for (ccn, quarter), place in last.items():
        payroll: Any
        payroll, (file, _, line) = drafting.drafts[place]
        census = census_of(filings[ccn], quarter)
        residents = census.residents if census else [1] * len(days_of(quarter))
        unless = "" if census else ", if it had residents then"
        staffed = _workdays(filings[ccn], quarter) if payroll.merge else drafting.staffed[place]
        if gap := _longest_gap(quarter, set(staffed), residents):
            cause = (
                f"home {ccn} has no hours at all from {gap[0]} to {gap[-1]}, in {quarter}; "
                f"as it stands, CMS would give it one star for days without an RN{unless}"
            )
            at_an_end = not {gap[0], gap[-1]}.isdisjoint(
                {days_of(quarter)[0], days_of(quarter)[-1]}
            )
            if len(gap) >= MONTH or (at_an_end and not census):
                parts[ccn] = Problem(f"only a part of a quarter: {cause}", file, line)
            if alone or payroll.source == "xml":
                drafting.warn(f"{file}: {cause}.")
            else:
                short[file, quarter].append(ccn)
        elif payroll.source == "xml":
            idle = _days_without_rn(filings[ccn], quarter, residents)
            if len(idle) >= drafting.rules(quarter).days_without_rn:
                drafting.warn(
                    f"{file}: home {ccn} has no RN hours on {len(idle)} days of {quarter} "
                    f"({listing(list(map(str, idle)), most=5)}), which brings one star{unless}."
                )
    # A home may open or close in a quarter, and must not hold up the others.
    if parts and len(parts) == len(filings):
        refuse_any([*list(parts.values())[:MAX_PROBLEMS], *drafting.rejections])
    for (file, quarter), ccns in short.items():
        drafting.warn(
            f"{file}: a week or more of {quarter} has no hours at {listing(ccns, most=10)}. With "
            "residents, that brings one star for days without an RN; is the file cut off?"
        )


def _longest_gap(quarter: Quarter, staffed: set[int], residents: Sequence[int]) -> list[date]:
    """The longest run of days with residents and no hours, if it is a week or more."""
    dates = days_of(quarter)
    runs = groupby(range(len(dates)), key=lambda day: day not in staffed and residents[day] > 0)
    gap = max((list(days) for unstaffed, days in runs if unstaffed), key=len, default=[])
    return [dates[day] for day in gap] if len(gap) >= WEEK else []


def _workdays(filings: Filings, quarter: Quarter) -> list[int]:
    hours = merged([upload.event for upload in filings.of(quarter, "pbj_payroll")])
    return [day for days in hours.values() for day, jobs in days.items() if any(jobs.values())]


def _days_without_rn(
    filings: Filings, quarter: Quarter, residents: Sequence[int]
) -> Sequence[date]:
    hours = merged([upload.event for upload in filings.of(quarter, "pbj_payroll")])
    return totals(hours, quarter, residents).days_without_rn
