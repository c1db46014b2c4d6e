"""Folding a ledger again under a new release's rules, and telling what that does to its past."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator

from ...events.months import Month
from ...events.progress import Progress, no_progress
from ...projections.causes import listing, plural
from ...projections.facts.history import target_of
from ...projections.rules.edition import DOMAIN_SECTIONS
from ..store import rulebooks
from ..store.folds import FOLDS, fivestar_version
from ..store.lapses import lapses
from ..store.log import Log
from ..store.sql import AMENDS
from ..store.tables import PROJECTION, Tables, version
from .update import rebuild

DOMAINS = ("inspection", "staffing", "quality", "overall")
Stars = dict[tuple[Month, str], tuple[int | None, ...]]  # by refresh and CCN


def upgrade(log: Log, tables: Tables, progress: Progress = no_progress) -> list[str]:
    """Gives a notice if past stars have moved. It is given once, as the tables are then current."""
    db, (head, _) = tables.db, log.head()
    was, until = tables.meta("version") or "", tables.meta("current") or ""
    before = past_stars(db, until)
    rebuild(log, tables, progress) if head else tables.publish(None, None)
    now = tables.meta("current") or ""
    moves = moved(
        {key: stars for key, stars in before.items() if key[0] <= now}, past_stars(db, now)
    )
    count = len(set().union(*moves.values()))
    notices = [_notice(log, was, moves)] if count else []
    if now < until:
        notices.append(
            f"The ledger's current refresh is now {now}, not {until}: an edition of a future "
            "month, or a retracted event, no longer moves it on."
        )
    rulebooks.keep_shipped(db)
    FOLDS.put(db, None, version(), fivestar_version(), head, count)
    return notices


def is_known(tables: Tables) -> bool:
    """Whether the version that the read tables claim is the last that folded this ledger."""
    claimed = tables.meta("version")
    last = [row[1] for row in FOLDS.rows(tables.db, "1 ORDER BY number DESC LIMIT 1")]
    return claimed in (last or [f"1:{rulebooks.first_release()['digest']}"])  # 0.1 kept no list


def past_stars(db: sqlite3.Connection, until: Month) -> Stars:
    query = f"SELECT refresh, ccn, {', '.join(DOMAINS)} FROM ratings_history WHERE refresh <= ?"
    try:
        return {row[:2]: row[2:] for row in db.execute(query, [until])}
    except sqlite3.OperationalError:  # the table is gone, and about to be made again
        return {}


def moved(before: Stars, after: Stars) -> dict[str, set[tuple[Month, str]]]:
    """The ratings whose stars differ, each under the domains that are the cause."""
    found = defaultdict(set)
    for rating, old in before.items():
        if (new := after.get(rating, (None,) * len(DOMAINS))) != old:
            domains = [d for d, a, b in zip(DOMAINS, old, new, strict=True) if a != b]
            for domain in [d for d in domains if d != "overall"] or domains:
                found[domain].add(rating)
    return found


def _notice(log: Log, was: str, moves: dict[str, set[tuple[Month, str]]]) -> str:
    fold, _, digest = was.partition(":")
    also = ["The calculation has changed too, and may be a cause."] * (fold != str(PROJECTION))
    ratings = set().union(*moves.values())
    months, homes = sorted({month for month, _ in ratings}), {ccn for _, ccn in ratings}
    when = f"in {months[0]}" if len(months) == 1 else f"from {months[0]} to {months[-1]}"
    return (
        f"The upgrade to fivestar {fivestar_version()} and its rules has moved the stars of "
        f"{plural(len(ratings), 'past rating')} in this ledger: {plural(len(homes), 'home')}, "
        f"{when} ({listing(sorted(homes), most=5)}). "
    ) + " ".join([*_causes(log.db, digest, moves), *also, *_restored(log, digest)])


def _restored(log: Log, digest: str) -> Iterator[str]:
    """fivestar 0.1 dropped an amendment when its event was superseded."""
    if digest != rulebooks.first_release()["digest"]:
        return
    amendments = {row.seq: target_of(row.event) or 0 for row in log.rows(AMENDS) if row.is_readable}
    lapsed = lapses(log, list(log.numbered(amendments.values()).values()))
    if lost := [str(n) for n, of in amendments.items() if "superseded" in lapsed.get(of, "")]:
        yield (
            "Also, a retraction or correction that a re-issue or a back-filled month had dropped "
            f"now holds (event {listing(lost, most=8)})."
        )


def _causes(
    db: sqlite3.Connection, digest: str, moves: dict[str, set[tuple[Month, str]]]
) -> Iterator[str]:
    for domain in filter(moves.__contains__, DOMAINS):
        changed = rulebooks.differing(db, digest, {month for month, _ in moves[domain]})
        rules = [r for r in changed or () if r.partition(".")[0] in DOMAIN_SECTIONS[domain]]
        if rules:
            why = f"for those months the upgrade changes {listing(rules, most=8)}"
        elif changed is None:
            why = "the ledger did not keep its earlier rules"
        else:
            why = "those months' rules are the same"
        yield f"{domain.capitalize()} stars moved in {len(moves[domain]):,} of them: {why}."
