"""The ratings table."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from ...projections.causes import listing, plural, sentence
from ...projections.explanation.exceptions import exceptions_doubt
from ...projections.explanation.wording import (
    FOUR,
    MARKS,
    differences,
    differs,
    is_estimate,
    is_partial,
    is_taken,
    leading,
    missing_notes,
)
from ...projections.fold.rating import Rating
from ...projections.rules import Edition
from ..options import Format
from ..output import print_csv, print_json
from ..terminal import table
from .common import remark, unconfirmed

DECIMALS = {
    Rating._fields.index(name): places
    for names, places in (
        (("inspection_score", "cms_inspection_score", "last_cms_score"), 3),
        (("rn_hprd", "total_hprd", "weekend_hprd"), 5),
    )
    for name in names
}
SIGNS = {
    "!": "! CMS's star. Ours is another, and is given below.",
    "*": "* CMS's own star: carried over, or taken as ours.",
    "~": "~ Estimated: CMS used a value that it does not publish, or homes that the ledger lacks.",
    "?": "? From part of the inputs.",
}
SHOWN = 10  # homes whose stars differ from CMS's


def print_ratings(ratings: Sequence[Rating], format: Format, note: str, edition: Edition) -> None:
    notes = [f"{plural(len(ratings), 'home')}. {note}"]
    if format == Format.json:
        print_json([rating._asdict() for rating in ratings])
    elif format == Format.csv:
        print_csv(Rating._fields, map(csv_row, ratings))
    elif ratings:
        rows = [_row(rating) for rating in ratings]
        table(["CCN", "Name", "St", "Overall", "Insp", "Staff", "QM", "Score", "CMS"], rows, flex=1)
        print()
        used = {cell[-1] for row in rows for cell in row[3:7]}
        notes += [text for sign, text in SIGNS.items() if sign in used]
        notes += [_last_column(ratings), *_differing(ratings), *missing_text(ratings)]
    if format != Format.table and (count := sum(bool(rating.differs) for rating in ratings)):
        notes.append(f"For {plural(count, 'home')}, CMS published other stars: see `differs`.")
    notes += [*marks_text(ratings), *unconfirmed(ratings, edition.caveats)]
    for text in (*notes, *map(sentence, exceptions_doubt(ratings, edition))):
        remark(text, format == Format.table)


def marks_text(ratings: Iterable[Rating]) -> list[str]:
    return counted_marks(Counter(m for rating in ratings for m in (rating.marks or "").split()))


def counted_marks(homes: Mapping[str, int]) -> list[str]:
    return [
        f"{plural(homes[mark], 'home')}: {text}" for mark, text in MARKS.items() if mark in homes
    ]


def missing_text(ratings: Iterable[Rating]) -> list[str]:
    found = Counter(note for rating in ratings if rating.missing for note in missing_notes(rating))
    return [f"{plural(count, 'home')}: {note}" for note, count in found.most_common()]


def _last_column(ratings: Sequence[Rating]) -> str:
    months = sorted({rating.last_cms_refresh or rating.refresh for rating in ratings})
    earlier = [month for month in months if month != ratings[0].refresh]
    which = "for the month" if not earlier else f"as last published ({listing(months, most=3)})"
    return f"Score is the inspection score; CMS gives CMS's four stars {which}."


def _differing(ratings: Sequence[Rating]) -> list[str]:
    found = [
        (r.ccn, own) for r in ratings if (own := [d for d in differences(r) if d.star in FOUR])
    ]
    notes = [f"{ccn}: {' '.join(map(str, own))}" for ccn, own in found[:SHOWN]]
    more = f"... and {plural(len(found) - SHOWN, 'more home')}: see `fivestar reconcile`."
    return notes + [more] * (len(found) > SHOWN)


def csv_row(rating: Rating) -> list[object]:
    row = list[object](rating)
    for index, places in DECIMALS.items():
        if row[index] is not None:
            row[index] = f"{row[index]:.{places}f}"
    return row


def sign(rating: Rating, star: str) -> str:
    """One of SIGNS, or none."""
    if differs(rating, star):
        return "!"
    if getattr(rating, star) is None:
        return ""
    if star != "overall" and is_taken(rating, star):
        return "*"
    if star == "overall" and is_partial(rating) and not rating.cms_overall:
        return "?"
    return "~" if is_estimate(rating, star) else ""


def _row(rating: Rating) -> list[str]:
    stars = [f"{leading(rating, star) or '-'}{sign(rating, star) or ' '}" for star in FOUR]
    published = [getattr(rating, f"last_cms_{star}") for star in FOUR]
    score = "-" if rating.inspection_score is None else f"{rating.inspection_score:.3f}"
    cms = " ".join(str(n or "-") for n in published) if any(published) else ""
    return [rating.ccn, rating.name or "", rating.state, *stars, score, cms]
