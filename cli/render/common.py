"""Wording that several commands share."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from ...events.months import Month, month_of
from ...projections.fold.rating import Rating
from ..terminal import say, warn

STAR_NAMES = ("overall", "inspection", "staffing", "quality")

BASES = {
    "computed": "computed",
    "estimated": "estimated",
    "published_scores": "from CMS's cycle scores",
    "published": "CMS's star, carried over",
    None: "inputs missing",
}
UNRATED = {
    "special_focus": "Not rated: the home is in the Special Focus program.",
    "too_new": "Not rated: the home has had fewer than two standard surveys.",
}


def stars(value: object) -> str:
    return "none" if value is None else str(value)


def arrow(before: object, after: object) -> str:
    return stars(after) if before == after else f"{stars(before)} -> {stars(after)}"


def moves(before: Sequence[int | None], after: Sequence[int | None]) -> str:
    pairs = zip(STAR_NAMES, before, after, strict=True)
    return ", ".join(f"{name} {arrow(old, new)}" for name, old, new in pairs if old != new)


def all_stars(values: Sequence[int | None]) -> str:
    return ", ".join(f"{name} {stars(n)}" for name, n in zip(STAR_NAMES, values, strict=True))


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
) -> str:
    """Which refresh this is, and how it stands to today."""
    today = month_of(date.today())
    notes = []
    if month > today or month > current:
        notes.append("a projection from what the ledger knows")
    elif month < today:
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


def sentence(note: str) -> str:
    return f"{note[0].upper()}{note[1:]}."


def caveat_text(domain: str, why: str) -> str:
    return f"The {domain} rules are unconfirmed: {why}."


def unconfirmed(ratings: Iterable[Rating], caveats: Mapping[str, str]) -> list[str]:
    domains = dict.fromkeys(d for rating in ratings for d in (rating.unconfirmed or "").split())
    return [caveat_text(domain, caveats[domain]) for domain in domains]
