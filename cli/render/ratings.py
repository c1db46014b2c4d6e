"""The ratings table."""

from collections.abc import Mapping, Sequence

from ...projections.causes import plural
from ...projections.fold.rating import Rating
from ..options import Format
from ..output import print_csv, print_json
from ..terminal import table
from .common import STAR_NAMES, remark, unconfirmed

DECIMALS = {
    Rating._fields.index(name): places
    for names, places in (
        (("inspection_score", "cms_inspection_score"), 3),
        (("rn_hprd", "total_hprd", "weekend_hprd"), 5),
    )
    for name in names
}
MARKS = {
    "*": "* CMS's own star: carried over, or taken as the opening star.",
    "~": "~ Estimated: CMS used a value that it does not publish.",
}


def print_ratings(
    ratings: Sequence[Rating], format: Format, note: str, caveats: Mapping[str, str]
) -> None:
    notes = [f"{plural(len(ratings), 'home')}. {note}"]
    if format == Format.json:
        print_json([rating._asdict() for rating in ratings])
    elif format == Format.csv:
        print_csv(Rating._fields, map(csv_row, ratings))
    elif ratings:
        rows = [_row(rating) for rating in ratings]
        table(["CCN", "Name", "St", "Overall", "Insp", "Staff", "QM", "Score", "CMS"], rows, flex=1)
        print()
        notes += [
            text for mark, text in MARKS.items() if any(mark in "".join(r[3:7]) for r in rows)
        ]
        notes.append("Score is the inspection score; CMS gives CMS's four stars for the month.")
    for text in notes + unconfirmed(ratings, caveats):
        remark(text, format == Format.table)


def csv_row(rating: Rating) -> list[object]:
    row = list[object](rating)
    for index, places in DECIMALS.items():
        if row[index] is not None:
            row[index] = f"{row[index]:.{places}f}"
    return row


def _row(rating: Rating) -> list[str]:
    marks = {"published": "*", "estimated": "~"}
    inspection = "*" if rating.inspection_star in ("opening", "published") else ""
    suffixes = (
        "",
        inspection,
        *(marks.get(b or "", "") for b in (rating.staffing_basis, rating.quality_basis)),
    )
    ours = [
        f"{n}{mark or ' '}" if n else "- " for n, mark in zip(rating.stars, suffixes, strict=True)
    ]
    published = [getattr(rating, f"cms_{name}") for name in STAR_NAMES]
    score = "-" if rating.inspection_score is None else f"{rating.inspection_score:.3f}"
    cms = " ".join(str(n or "-") for n in published) if any(published) else ""
    return [rating.ccn, rating.name or "", rating.state, *ours, score, cms]
