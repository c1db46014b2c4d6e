"""Our figures beside CMS's."""

from collections.abc import Iterable
from typing import NamedTuple

from ...events.months import Month
from ..fold.rating import Rating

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
    month: Month, ratings: Iterable[Rating], closed: Iterable[str] = ()
) -> Reconciliation:
    """`closed` are homes that CMS lists and the ledger does not."""
    counts: dict[tuple[str, str], list[int]] = {}
    differences = [
        Difference(ccn, None, "listed", 0, 1, "closure", "you entered its closure")
        for ccn in closed
    ]
    for rating in ratings:
        for figure in FIGURES:
            ours, published = getattr(rating, figure), getattr(rating, f"cms_{figure}")
            if published is None:
                continue
            basis, checked = _basis(rating, figure)
            count = counts.setdefault((figure, basis), [0, 0, 0])
            count[0] += checked and ours == published
            count[1] += checked
            count[2] += not checked
            if checked and ours != published:
                why = _why(rating, figure)
                differences.append(
                    Difference(rating.ccn, rating.name, figure, ours, published, basis, why)
                )
    order = sorted(counts, key=lambda key: (FIGURES.index(key[0]), key[1]))
    return Reconciliation(month, [Tally(*key, *counts[key]) for key in order], differences)


def _basis(rating: Rating, figure: str) -> tuple[str, bool]:
    """What a figure rests on, and whether it is our own and so can count as agreement."""
    if figure in ("overall", "inspection") and rating.inspection_star == "opening":
        return "opening", False
    domain = {"rn_staffing": "staffing"}.get(figure, figure)
    if figure in ("overall", "inspection_score", "abuse_icon"):
        domain = "inspection"
    basis: str | None = getattr(rating, f"{domain}_basis")
    if basis is None:
        return "missing", False
    if figure == "abuse_icon" and basis != "computed":
        return "published", False
    return basis, basis != "published"


def _why(rating: Rating, figure: str) -> str:
    if rating.unrated and figure != "inspection_score":
        return rating.unrated.replace("_", " ")
    if figure == "overall":
        parts = ("inspection", "staffing", "quality")
        differing = [
            p for p in parts if getattr(rating, f"cms_{p}") not in (None, getattr(rating, p))
        ]
        return f"follows from {' and '.join(differing)}" if differing else ""
    if figure == "inspection":
        if rating.inspection_score != rating.cms_inspection_score:
            return "the score differs"
        return "held star" if rating.inspection_star == "held" else "cut points"
    domain = "quality" if figure.endswith("stay") else figure
    if figure in ("staffing", "quality") and getattr(rating, f"{figure}_low"):
        return f"{getattr(rating, f'{figure}_low')} to {getattr(rating, f'{figure}_high')} possible"
    return "unconfirmed tables" if domain in (rating.unconfirmed or "") else ""
