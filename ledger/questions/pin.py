"""A report's pin: which rules made it, and a digest of each domain's figures.

Its command then gives the same figures in any later release, or fails and says what differs.
"""

import hashlib
import re
import sqlite3
from typing import NamedTuple

import orjson

from ...events.errors import Refused, quoted
from ...events.months import Month
from ...projections.causes import listing
from ...projections.rules import shipped_texts
from ...projections.rules.schema import BadRule
from ..store import rulebooks
from ..store.folds import fivestar_version
from .packet import Packet, packet
from .view import View

# Never change these, nor how they are digested: filed reports depend on it.
FIGURES = {
    "overall": ("overall",),
    "inspection": ("inspection", "inspection_score"),
    "staffing": ("staffing", "staffing_score"),
    "quality": ("quality", "quality_score", "long_stay", "short_stay"),
}


class Pin(NamedTuple):
    rules: str  # the start of their digest
    figures: tuple[str, ...]  # by domain

    def __str__(self) -> str:
        return "-".join((self.rules, *self.figures))


def read_pin(text: str) -> Pin:
    if not re.fullmatch(r"[0-9a-f]{12}(-[0-9a-f]{6}){4}", plain := text.strip().lower()):
        raise Refused(f"{quoted(text)} is not a pin: copy it whole from the report's command")
    rules, *figures = plain.split("-")
    return Pin(rules, tuple(figures))


def pin_of(made: Packet) -> Pin:
    return Pin(made.rules_digest[:12], tuple(_digest(made, domain) for domain in FIGURES))


def pinned_packet(
    db: sqlite3.Connection, pin: Pin, home: str, month: Month | None, log_head: str | None
) -> Packet:
    """Under the pinned rules if the ledger holds them and they still load; else under today's."""

    def under(texts: dict[str, str] | None) -> Packet:
        view = View(db, log_head=log_head, shipped=None if texts == shipped_texts() else texts)
        view.move_to(month or view.current)
        digest = rulebooks.digest_of(texts or shipped_texts())
        made = packet(view, view.find(home))
        return made._replace(rules_digest=digest, version=fivestar_version(), pin=str(pin))

    texts = rulebooks.kept(db, pin.rules)
    try:
        made = under(texts)
    except BadRule:
        texts, made = None, under(None)
    pairs = zip(FIGURES, pin.figures, pin_of(made).figures, strict=True)
    if not (domains := [domain for domain, then, now in pairs if then != now]):
        return made
    why = (
        "The rules are the report's own, so the calculation has been corrected since, or the home, "
        "month or log head is another"
    )
    if not texts:
        rules = rulebooks.differing(db, pin.rules, made.editions.keys())
        why = f"The report's rules ({pin.rules}) are not this release's, and " + (
            f"these differ: {listing(rules, most=12)}" if rules else "the ledger does not hold them"
        )
    raise Refused(
        f"fivestar {made.version} does not give the pinned report's {listing(domains)} figures. "
        f"{why}. Use the version that the report names, or leave out --pin for today's figures"
    )


def _digest(made: Packet, domain: str) -> str:
    figures = []
    for trail in (made.as_known, made.restated):
        for rating in trail.ratings:
            values = [getattr(rating, name) for name in FIGURES[domain]]
            cuts = trail.cut_points.get(rating.refresh) if domain == "inspection" else None
            values += cuts.limits if cuts else ()
            written = [None if value is None else f"{value:.3f}" for value in values]
            figures.append([rating.ccn, rating.refresh, *written])
    return hashlib.sha256(orjson.dumps(figures)).hexdigest()[:6]
