"""Our figures beside CMS's."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ...events.months import Month
from ..fold.rating import STARS, Rating
from .wording import differs, is_taken, why

FIGURES = (
    *("overall", "inspection", "inspection_score", "abuse_icon"),
    *("staffing", "rn_staffing", "quality", "long_stay", "short_stay"),
)


class Difference(NamedTuple):
    ccn: str
    name: str | None
    figure: str
    ours: float | None
    cms: float | None
    basis: str
    why: str  # what is known that may account for it


class Tally(NamedTuple):
    figure: str
    basis: str
    agree: int
    compared: int
    not_checked: int  # CMS's own figure taken over, or nothing of ours to set beside it


class Reconciliation(NamedTuple):
    refresh: Month
    tallies: list[Tally]
    differences: list[Difference]


def reconcile(
    month: Month,
    ratings: Iterable[Rating],
    closed: Iterable[str] = (),
    fitted: Collection[str] = (),
) -> Reconciliation:
    """`closed` are homes that CMS lists and the ledger does not; `fitted` are the domains
    whose tables were fitted to this very release."""
    counts: dict[tuple[str, str], list[int]] = {}
    differences = [
        Difference(ccn, None, "listed", 0, 1, "closure", "you entered its closure")
        for ccn in closed
    ]
    for rating in ratings:
        for figure in FIGURES:
            ours, published = getattr(rating, figure), getattr(rating, f"cms_{figure}")
            if published is None and not differs(rating, figure):
                continue
            basis, checked = _basis(rating, figure, fitted)
            count = counts.setdefault((figure, basis), [0, 0, 0])
            count[0] += checked and ours == published
            count[1] += checked
            count[2] += not checked
            if (checked and ours != published) or differs(rating, figure):
                cause = _why(rating, figure)
                differences.append(
                    Difference(rating.ccn, rating.name, figure, ours, published, basis, cause)
                )
    order = sorted(counts, key=lambda key: (FIGURES.index(key[0]), key[1]))
    return Reconciliation(month, [Tally(*key, *counts[key]) for key in order], differences)


def _basis(rating: Rating, figure: str, fitted: Collection[str]) -> tuple[str, bool]:
    """What a figure rests on, and whether it is our own and so can count as agreement."""
    if figure in ("overall", "inspection") and rating.inspection_star in ("opening", "cms"):
        return "opening" if rating.inspection_star == "opening" else "part_of_state", False
    domain = {"rn_staffing": "staffing"}.get(figure, figure)
    if figure in ("overall", "inspection_score", "abuse_icon"):
        domain = "inspection"
    basis: str | None = getattr(rating, f"{domain}_basis")
    if basis is None:
        return "missing", False
    if figure == "abuse_icon" and basis != "computed":
        return "published", False
    if basis == "estimated" and is_taken(rating, domain):
        return basis, False
    chapter = "quality" if domain.endswith("stay") else domain
    if basis != "published" and (chapter in fitted or (fitted and figure == "overall")):
        return "fitted", False
    return basis, basis != "published"


def _why(rating: Rating, figure: str) -> str:
    if figure in STARS:
        return why(rating, figure)
    if rating.has("own_events"):
        return "your own events may account for it"
    return "the ledger's citations may not be those that CMS scored"
