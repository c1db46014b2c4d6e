"""The hours that a home's residents would be expected to need: from RUG-IV, PDPM or CMS."""

from decimal import Decimal
from typing import NamedTuple

from ...events.base import Entry
from ...events.months import shift
from ...events.release import Averages
from ...events.staffing import Hours, StaffingHours
from ...events.states import NATION
from ...events.submissions import Quarter
from ..causes import listing
from ..facts.context import Context
from ..facts.filings import Filings
from ..rules.submissions import SubmissionRules
from .filings import surest
from .schedule import first_refresh

STAFF = ("rn", "total", "weekend")
HALF_A_FIFTH = Decimal("0.000005")  # CMS publishes five decimals

NO_INDEXES = (
    "the PDPM groups cannot be weighted: ingest a table of each nursing group's index, "
    "or the home's published index as a case_mix_index event"
)
NO_NATION = (
    "the case mix is known but the national {} are not; CMS's StateUSAverages file, "
    "or an averages event for NATION, would supply them"
)


class CaseMix(NamedTuple):
    hours: Hours = Hours()
    national: Hours | None = None
    adjusted: Hours = Hours()  # where CMS's own figures stand in for the national hours
    how: str = ""
    events: tuple[int, ...] = ()
    lacking: str | None = None  # what keeps it from being used


def national_averages(quarter: Quarter, context: Context) -> Entry[Averages] | None:
    """Those that CMS published with a quarter's hours."""
    first = first_refresh(quarter, context.edition.submissions)
    return context.averages(NATION, first, shift(first, 2))


def own_case_mix(
    filings: Filings, quarter: Quarter, nation: Entry[Averages] | None, rules: SubmissionRules
) -> CaseMix | None:
    """From the home's MDS records or its published index; None if the ledger has neither."""
    if rules.case_mix == "pdpm" and (typed := filings.of(quarter, "case_mix_index")):
        seq, event = typed[-1]
        return _pdpm(event.index, "as published", seq, nation)
    if rules.case_mix == "rug_iv":
        return rug_iv_case_mix(filings, quarter, nation, rules)
    if not (grouped := [entry for entry in filings.of(quarter, "census") if entry.event.pdpm]):
        return None
    seq, census = surest(grouped)
    if not rules.nursing_indexes:
        return CaseMix(lacking=NO_INDEXES)
    if unknown := sorted(census.pdpm.keys() - rules.nursing_indexes.keys()):
        return CaseMix(lacking=f"the table of nursing indexes lacks {listing(unknown, most=8)}")
    if not (days := sum(census.pdpm.values())):
        return None
    weighted = sum(rules.nursing_indexes[group] * count for group, count in census.pdpm.items())
    return _pdpm(Decimal(weighted) / days, f"over {days:,} resident days", seq, nation)


def published_case_mix(
    entry: Entry[StaffingHours], reported: Hours, nation: Entry[Averages] | None
) -> CaseMix | None:
    """ProviderInfo's. Its adjusted hours are scaled to ours, in case no national hours came."""
    seq, published = entry
    national = nation.event.case_mix if nation else None
    if not (published.adjusted.total or (published.case_mix.total and national)):
        return None
    adjusted = [
        _scaled(
            *(getattr(hours, staff) for hours in (reported, published.reported, published.adjusted))
        )
        for staff in STAFF
    ]
    return CaseMix(
        published.case_mix, national, Hours(*adjusted), "from CMS's ProviderInfo", (seq,)
    )


def _scaled(
    ours: Decimal | None, published: Decimal | None, adjusted: Decimal | None
) -> Decimal | None:
    if ours is None or published is None or adjusted is None:
        return None
    if abs(ours - published) <= HALF_A_FIFTH:
        return adjusted
    return adjusted * ours / published if published else None


def rug_iv_case_mix(
    filings: Filings, quarter: Quarter, nation: Entry[Averages] | None, rules: SubmissionRules
) -> CaseMix | None:
    if not (grouped := [entry for entry in filings.of(quarter, "census") if entry.event.rug_iv]):
        return None
    seq, census = surest(grouped)
    groups = census.rug_iv
    valid = [(rules.rug_minutes[g], count) for g, count in groups.items() if g in rules.rug_minutes]
    if not (days := sum(count for _, count in valid)):
        return None
    rn, total = (Decimal(sum(m[at] * count for m, count in valid)) / (60 * days) for at in (0, 1))
    found = CaseMix(Hours(rn, total), how=f"by RUG-IV minutes over {days:,} resident days")
    if not (nation and nation.event.case_mix.rn and nation.event.case_mix.total):
        return found._replace(lacking=NO_NATION.format("case-mix hours"))
    return found._replace(national=nation.event.case_mix, events=(seq, nation.seq))


def _pdpm(index: Decimal, source: str, seq: int, nation: Entry[Averages] | None) -> CaseMix:
    how = f"by a PDPM nursing index of {index:.5f} {source}"
    means = [getattr(nation.event.reported, staff) for staff in STAFF] if nation else []
    if not (
        nation
        and (national_index := nation.event.case_mix_index)
        and all(means)
        and all(getattr(nation.event.case_mix, staff) for staff in STAFF)
    ):
        return CaseMix(how=how, lacking=NO_NATION.format("index, reported and case-mix hours"))
    hours = Hours(*(mean * index / national_index for mean in means))
    how += f", against the nation's {national_index}"
    return CaseMix(hours, nation.event.case_mix, how=how, events=(seq, nation.seq))
