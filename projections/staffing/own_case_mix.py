"""Which case mix adjusts the hours of a home's PBJ quarter."""

from functools import cache
from typing import TypeAlias

from ...events.base import Entry
from ...events.months import refresh_of
from ...events.staffing import StaffingHours
from ...events.states import NATION
from ...events.submissions import Quarter
from ..facts.context import Context
from ..facts.filings import Filings
from ..rules import Edition
from ..rules.submissions import SubmissionRules
from .case_mix import CaseMix, national_averages, own_case_mix, published_case_mix, rug_iv_case_mix
from .filings import Filed
from .schedule import first_refresh, quarters_to, rated_quarter

STAND_IN_QUARTERS = 4  # how far back a case mix or turnover may be taken from, as an estimate

Published: TypeAlias = dict[Quarter, Entry[StaffingHours]]  # ProviderInfo's latest, if any


def chosen_case_mix(
    filings: Filings, filed: Filed, published: Published, context: Context, edition: Edition
) -> tuple[CaseMix, Quarter]:
    """The quarter's own, else ProviderInfo's for it, else the same of a recent quarter.

    Failing all those, a case mix from too few of the resident days.
    """
    quarter = filed.quarter
    unusable: list[tuple[CaseMix, Quarter]] = []
    for source in reversed(quarters_to(quarter, STAND_IN_QUARTERS + 1)):
        found = None
        if source in filings.quarters:
            found = _with_nation(filings, source, quarter, context, edition)
        if found and (found.lacking or found.thin):
            unusable.append((found, source))
            found = None
        if not found and source in published:
            nation = national_averages(source, context)
            found = published_case_mix(published[source], filed.reported, nation)
        if found and source == quarter:
            return found, source
        if found:
            reasons = (mix.lacking or mix.thin for mix, _ in unusable)
            why = next(reasons, f"the ledger has no case mix for {quarter}")
            return _noting(
                found, f"{why}; that of {source} stands in, so the star is an estimate"
            ), source
    for found, source in unusable:
        if not found.lacking:
            supply = "CMS's ProviderInfo or a case_mix_index event would settle it"
            return _noting(found, f"{found.thin}, so the star is an estimate; {supply}"), source
    found = next((mix for mix, _ in unusable), CaseMix())
    return found._replace(
        notes=(found.lacking or _no_case_mix(quarter, edition.submissions),)
    ), quarter


def _with_nation(
    filings: Filings, source: Quarter, quarter: Quarter, context: Context, edition: Edition
) -> CaseMix | None:
    """That of `source`, against the national figures that go with `quarter`'s hours."""
    timely = national_averages(quarter, context)
    nation = timely or context.averages(NATION)
    found = own_case_mix(filings, source, nation, edition)
    due = rated_quarter(context.month, context.edition.submissions)
    if timely and source == quarter < due and (not found or found.lacking or found.thin):
        # A quarter that outlasts RUG-IV keeps the case mix that it was rated with.
        found = rug_iv_case_mix(filings, quarter, timely, edition.submissions) or found
    if found and nation and not timely:
        month = refresh_of(nation.event.known_on)
        return _noting(
            found, f"the national figures are those of {month}, the latest in the ledger"
        )
    return found


def _noting(mix: CaseMix, note: str) -> CaseMix:
    return mix._replace(notes=(*mix.notes, note))


@cache
def _no_case_mix(quarter: Quarter, rules: SubmissionRules) -> str:
    own = "RUG-IV groups" if rules.case_mix == "rug_iv" else "PDPM groups, a case_mix_index event"
    return (
        f"the hours cannot be adjusted without the case mix of {quarter}; MDS records with {own} "
        f"or CMS's ProviderInfo of {first_refresh(quarter, rules)} would supply it"
    )
