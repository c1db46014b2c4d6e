"""The refreshes that a log reaches. Only what counts moves the ledger on."""

import sqlite3
from collections.abc import Iterator, Sequence
from datetime import date

from ...events.appeals import UNRATED
from ...events.months import Month, refresh_of
from ...projections.facts.history import current, standing
from ...projections.rules.book import EARLIEST
from .entries import OTHER_PROJECTIONS, Entries
from .sql import AMENDS, OF_RELEASE, json_list
from .texts import damaged

# Of these types, only some events are news of their month.
_NEWS = {
    "edition": "known_on <= recorded_at",  # not one for months that had yet to come
    "qm_refresh": """NOT instr(body, '"preview":true')""",  # nor a quarter that CMS will use
}


def span(
    db: sqlite3.Connection, counted: str, entries: Entries, releases: Sequence[Month]
) -> tuple[Month, Month] | None:
    """The first refresh that has a home, and the first to see every event that stands."""
    first = _first(db, counted, releases)
    if not first:
        return None
    now = max([first, *releases])
    for kind in _types(db):
        later = db.execute(
            f"SELECT seq, ccn, known_on FROM events WHERE type = ? AND known_on > ? AND {counted} "
            f"AND NOT {OF_RELEASE} AND {_NEWS.get(kind, 1)} ORDER BY known_on DESC",
            [kind, f"{now}-01"],
        )
        for seq, ccn, known_on in later:
            if _stands(db, entries, seq, ccn):
                now = refresh_in(seq, known_on)
                break
    # A retraction must be seen wherever its event is, but is no news by itself.
    for event_seen, seen in sorted(_retractions(db, counted)):
        now = max(now, seen) if event_seen <= now else now
    return first, now


def refresh_in(seq: int, known_on: str) -> Month:
    try:
        return refresh_of(date.fromisoformat(known_on))
    except (ValueError, TypeError):
        raise damaged(seq) from None


def _first(db: sqlite3.Connection, counted: str, releases: Sequence[Month]) -> Month | None:
    query = (
        f"SELECT seq, known_on FROM events WHERE type = ? AND {counted} AND (known_on IN "
        f"(SELECT value FROM json_each(?)) OR NOT {OF_RELEASE}) ORDER BY known_on LIMIT 1"
    )
    days = json_list(f"{month}-01" for month in releases)
    found = [row for kind in ("facility", "redated") for row in db.execute(query, [kind, days])]
    return max(min(refresh_in(*row) for row in found), EARLIEST) if found else None


def _types(db: sqlite3.Connection) -> Iterator[str]:
    kind = ""
    while kind := db.execute("SELECT min(type) FROM events WHERE type > ?", [kind]).fetchone()[0]:
        if kind not in ("retraction", "undo", *UNRATED) and not kind.startswith(OTHER_PROJECTIONS):
            yield kind


def _stands(db: sqlite3.Connection, entries: Entries, seq: int, ccn: str | None) -> bool:
    if not db.execute(f"SELECT 1 FROM events WHERE ccn IS ? AND {AMENDS}", [ccn]).fetchone():
        return True
    own = entries.of([ccn])[ccn] if ccn else entries.shared()
    return any(entry.seq == seq for entry in standing(current(own)))


def _retractions(db: sqlite3.Connection, counted: str) -> Iterator[tuple[Month, Month]]:
    """For each that stands: the refresh that first sees its event, and the one that sees it."""
    retracted = set()
    for seq, known_on, target in db.execute(
        "SELECT seq, known_on, json_extract(body, '$.event') FROM events "
        f"WHERE type = 'retraction' AND {counted} AND json_valid(body) ORDER BY seq DESC"
    ).fetchall():
        if seq not in retracted:
            retracted.add(target)
            query = f"SELECT type, known_on FROM events WHERE seq = ? AND {counted}"
            for kind, day in db.execute(query, [target]):
                if kind not in UNRATED and not kind.startswith(OTHER_PROJECTIONS):
                    yield refresh_in(target, day), refresh_in(seq, known_on)
