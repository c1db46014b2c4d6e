"""Wording that several commands share."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from ...events.months import Month, month_of
from ...projections.causes import sentence as sentence
from ...projections.explanation.exceptions import exception_doubt
from ...projections.explanation.wording import FOUR, leading_text
from ...projections.fold.rating import Rating, Worksheet
from ..terminal import say, warn

STAR_NAMES = FOUR

BASES = {
    "computed": "computed",
    "estimated": "estimated",
    "published_scores": "from CMS's cycle scores",
    "published": "CMS's star, carried over",
    None: "inputs missing",
}


def stars(value: object) -> str:
    return "none" if value is None else str(value)


def arrow(before: object, after: object) -> str:
    return stars(after) if before == after else f"{stars(before)} -> {stars(after)}"


def moves(before: Sequence[int | None], after: Sequence[int | None]) -> str:
    pairs = zip(STAR_NAMES, before, after, strict=True)
    return ", ".join(f"{name} {arrow(old, new)}" for name, old, new in pairs if old != new)


def star_move(before: Rating | None, after: Rating, star: str) -> str:
    """Such as "3 -> 2", with CMS's star first at either end."""
    return f"{leading_text(before, star) if before else 'none'} -> {leading_text(after, star)}"


def rating_moves(before: Rating | None, after: Rating) -> str:
    """The stars that moved: ours, or CMS's between two of its releases."""

    def moved(star: str) -> bool:
        if getattr(before, star, None) != getattr(after, star):
            return True
        theirs = [getattr(rating, f"cms_{star}", None) for rating in (before, after)]
        return all(theirs) and theirs[0] != theirs[1]

    return ", ".join(f"{star} {star_move(before, after, star)}" for star in FOUR if moved(star))


def score(domain: str, value: object) -> str:
    if value is None:
        return "none"
    return f"{value:.3f}" if domain == "inspection" else f"{float(str(value)):g}"


def title(rating: Rating) -> str:
    return ", ".join(filter(None, [f"{rating.ccn} {rating.name or ''}".strip(), rating.state]))


def refresh_note(
    month: Month,
    current: Month,
    restate: bool = False,
    log_head: str | None = None,
    rules: Month | None = None,
    projected: bool = False,
) -> str:
    """Which refresh this is, and how it stands to today."""
    today = month_of(date.today())
    notes = []
    if month > today or month > current:
        notes.append("a projection from what the ledger knows")
    elif projected:
        notes.append("a projection, after the ledger's last CMS release")
    if month < today and month <= current:
        hint = "; `fivestar refresh` moves on" if month == current and not log_head else ""
        notes.append(f"older than this month{hint}")
    notes += ["restated with later corrections"] * restate
    notes += [f"from the log up to {log_head[:12]}"] if log_head else []
    notes += [f"under the rules of {rules}"] if rules else []
    return f"Refresh {month}" + (f" ({'; '.join(notes)})." if notes else ".")


def remark(text: str, for_people: bool, hang: int = 0) -> None:
    """With the table for people; beside the data, on stderr, for programs."""
    if for_people:
        say(text, hang=hang)
    else:
        sys.stdout.flush()
        warn(text)


def caveat_text(domain: str, why: str) -> str:
    return f"The {domain} rules are unconfirmed: {why}."


def unconfirmed(ratings: Iterable[Rating], caveats: Mapping[str, str]) -> list[str]:
    domains = dict.fromkeys(d for rating in ratings for d in (rating.unconfirmed or "").split())
    return [caveat_text(domain, caveats[domain]) for domain in domains]


def caveats_of(sheet: Worksheet) -> list[str]:
    """Those of its month's tables, and of a rule that bears on few homes, if it does on this."""
    doubts = map(sentence, exception_doubt(sheet))
    return [*unconfirmed([sheet.rating], sheet.edition.caveats), *doubts]
