"""The hours that a home's residents would be expected to need: from RUG-IV, PDPM or CMS."""

from decimal import Decimal
from typing import NamedTuple

from ...events.base import Entry
from ...events.months import shift
from ...events.release import Averages
from ...events.staffing import Hours, StaffingHours
from ...events.states import NATION
from ...events.submissions import Census, Quarter
from ..causes import listing
from ..facts.context import Context
from ..facts.filings import Filings
from ..rules import Edition
from ..rules.submissions import SubmissionRules
from .filings import census_of, surest
from .schedule import first_refresh

STAFF = ("rn", "total", "weekend")
HALF_A_FIFTH = Decimal("0.000005")  # CMS publishes five decimals
LEAST_GROUPED = Decimal("0.9")  # of the resident days, or the case mix is an estimate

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
    thin: str | None = None  # how few of the resident days it rests on, if too few
    notes: tuple[str, ...] = ()


def national_averages(quarter: Quarter, context: Context) -> Entry[Averages] | None:
    """Those that CMS published with a quarter's hours."""
    first = first_refresh(quarter, context.edition.submissions)
    return context.averages(NATION, first, shift(first, 2))


def own_case_mix(
    filings: Filings, quarter: Quarter, nation: Entry[Averages] | None, edition: Edition
) -> CaseMix | None:
    """From the home's MDS records or its published index; None if the ledger has neither."""
    rules = edition.submissions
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
    found = _pdpm(Decimal(weighted) / days, f"over {days:,} resident days", seq, nation)
    notes = []
    if census.pdpm_from_items:
        notes.append(
            f"the PDPM groups of {census.pdpm_from_items:,} resident days were worked out from MDS "
            "items, by a second-hand account of CMS's grouper"
        )
    if edition.rules["submissions.nursing_indexes"].event is None:  # not the user's own
        notes.append("the index of each PDPM group is known only second-hand")
    return found._replace(thin=_thin(filings, census, days), notes=tuple(notes))


def _thin(filings: Filings, census: Census, grouped: int) -> str | None:
    """Those with a group are no fair sample: often they are the Medicare residents alone."""
    whole = census_of(filings, census.quarter)
    days = max(sum(census.residents), sum(whole.residents) if whole else 0)
    if grouped >= LEAST_GROUPED * (days - census.awaiting_group):
        return None
    return (
        f"only {grouped:,} of the {days:,} resident days of {census.quarter} have a case-mix group"
    )


def published_case_mix(
    entry: Entry[StaffingHours], reported: Hours, nation: Entry[Averages] | None
) -> CaseMix | None:
    """ProviderInfo's. Its adjusted hours are scaled to ours, in case no national hours came."""
    seq, published = entry
    national = nation.event.case_mix if nation else None
    if not (published.adjusted.total or (published.case_mix.total and national)):
        return None
    adjusted = Hours(
        rn=_scaled(reported.rn, published.reported.rn, published.adjusted.rn),
        total=_scaled(reported.total, published.reported.total, published.adjusted.total),
        weekend=_scaled(reported.weekend, published.reported.weekend, published.adjusted.weekend),
    )
    return CaseMix(published.case_mix, national, adjusted, "from CMS's ProviderInfo", (seq,))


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
    rn = Decimal(sum(rn_minutes * count for (rn_minutes, _), count in valid)) / (60 * days)
    total = Decimal(sum(minutes * count for (_, minutes), count in valid)) / (60 * days)
    how = f"by RUG-IV minutes over {days:,} resident days"
    found = CaseMix(Hours(rn, total), how=how, thin=_thin(filings, census, days))
    if not (nation and nation.event.case_mix.rn and nation.event.case_mix.total):
        return found._replace(lacking=NO_NATION.format("case-mix hours"))
    return found._replace(national=nation.event.case_mix, events=(seq, nation.seq))


def _pdpm(index: Decimal, source: str, seq: int, nation: Entry[Averages] | None) -> CaseMix:
    how = f"by a PDPM nursing index of {index:.5f} {source}"
    means = {staff: getattr(nation.event.reported, staff) for staff in STAFF} if nation else {}
    if not (
        nation
        and (national_index := nation.event.case_mix_index)
        and all(means.values())
        and all(getattr(nation.event.case_mix, staff) for staff in STAFF)
    ):
        return CaseMix(how=how, lacking=NO_NATION.format("index, reported and case-mix hours"))
    hours = Hours(**{staff: mean * index / national_index for staff, mean in means.items()})
    how += f", against the nation's {national_index}"
    return CaseMix(hours, nation.event.case_mix, how=how, events=(seq, nation.seq))
