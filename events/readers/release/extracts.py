"""Citations files that lack rows, such as one filtered to a tag, told by ProviderInfo's counts."""

from collections.abc import Collection
from typing import Any, TypeAlias

from ...errors import some
from ...months import Month
from .snapshot import Snapshot

Facts: TypeAlias = dict[str, Any]

_CITED = ("citation_rows", "disputes")


def is_short(facts: Facts) -> bool:
    """Whether ProviderInfo counts more citations in a home's rating cycles than it has rows."""
    cycles = facts.get("cycles", ())
    missing: int = sum(cycle.citations or 0 for cycle in cycles)
    if not missing:
        return False
    dates = {cycle.survey_date for cycle in cycles}
    for (day, kind), cited in facts.get("citation_rows", {}).items():
        if kind != "standard" or day in dates or None in dates:
            missing -= len(cited)
        else:  # a survey too old to count, but for what a complaint found with it
            missing -= sum(citation.also_complaint for citation in cited.values())
        if missing <= 0:
            return False
    return True


def vetted(earlier: Facts, merged: Facts) -> tuple[Facts, bool]:
    """A month's facts after a second issue, and whether any rows were set aside as too few."""
    if not is_short(merged):
        return merged, False
    bare = {name: fact for name, fact in merged.items() if name not in _CITED}
    kept = bare | {name: earlier[name] for name in _CITED if name in earlier}
    return bare if is_short(kept) else kept, "citation_rows" in merged


def set_aside_short(snapshot: Snapshot) -> list[str]:
    """Gives the homes whose rows were."""
    short = [
        ccn
        for ccn, listing in snapshot.homes.items()
        if listing.facts.get("citation_rows") and is_short(listing.facts)
    ]
    for ccn in short:
        snapshot.homes[ccn].facts, _ = vetted({}, snapshot.homes[ccn].facts)
    return short


def too_few(month: Month, ccns: Collection[str]) -> str:
    homes = "1 home" if len(ccns) == 1 else f"{len(ccns):,} homes"
    return (
        f"The citations file of {month} is not used for {homes} ({some(sorted(ccns), 5)}): that "
        "month's ProviderInfo counts more citations than the file has. Is it filtered, or cut "
        "short? Whole citations of that month stand if the ledger has them; else CMS's scores do."
    )
