"""What an ingest did."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ...projections.causes import listing, plural
from ..terminal import complain, say, table, warn
from .common import STAR_NAMES, moves, refresh_note
from .ratings import counted_marks

if TYPE_CHECKING:
    from ...ledger.intake.ingest import Ingested, Move
    from ...ledger.intake.review import BesideCms

SHOWN = 25


def print_warnings(result: "Ingested") -> None:
    if result.skipped:
        complain(
            f"Skipped {plural(len(result.skipped), 'file')} that no rating needs: "
            f"{listing(result.skipped, most=20)}."
        )
    for warning in result.warnings:
        warn(warning)


def print_ingested(result: "Ingested") -> None:
    print_warnings(result)
    for month, homes, events in result.releases:
        what = (
            "ingested before"
            if homes is None
            else f"{plural(homes, 'home')}, {plural(events, 'new event')}"
        )
        say(f"Release {month}: {what}.")
    if not result.appended:
        say("Nothing new: 0 events appended.")
        return
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in sorted(result.by_type.items()))
    verb = "Dry run: would append" if result.dry_run else "Appended"
    say(f"{verb} {plural(result.appended, 'event')}" + (f" ({kinds})." if kinds else "."))
    if not result.refresh or (result.by_type and all(t.startswith("vbp_") for t in result.by_type)):
        return
    new = [move for move in result.moves if not move.before]
    changed = [move for move in result.moves if move.before]
    news = f" ({len(new):,} new)" if new else ""
    count = (
        f"The stars of {plural(len(changed), 'home')} changed"
        if changed
        else "No home's stars changed"
    )
    say(f"{refresh_note(result.refresh, result.refresh)} {plural(result.homes, 'home')}{news}.")
    if changed or len(new) < result.homes:
        say(count + (":" if changed else "."))
    if changed:
        beside = [release for release in result.beside_cms if release.refresh == result.refresh]
        parted = {ccn for release in beside for ccn in release.differing}
        table(
            ["", "", ""],
            [[m.ccn, (m.name or "")[:24], _what(m, m.ccn in parted)] for m in changed[:SHOWN]],
            indent=2,
        )
    if len(changed) > SHOWN:
        say(f"... and {len(changed) - SHOWN:,} more: see `fivestar changes`.", indent=2)
    if not result.dry_run:
        print(f"Log head: {result.head}")
    for text in beside_cms_text(result.beside_cms):
        say(text)


def beside_cms_text(releases: Sequence["BesideCms"]) -> Iterator[str]:
    """What the last release's stars lack, and then how each release's stand to CMS's."""
    if not releases:
        return
    from ...projections.explanation.reconcile import Reconciliation
    from .fit import suggestion

    yield from counted_marks(releases[-1].marks)
    if starless := [release.refresh for release in releases if not release.rated]:
        which = listing(starless)
        if len(starless) > 3:
            which = f"{len(starless)} months from {starless[0]} to {starless[-1]}"
        yield f"The files of {which} have none of CMS's stars, so none of ours is checked."
    for month, rated, differing, _, tallies, taken in releases:
        yield from filter(None, [suggestion(Reconciliation(month, tallies, []))])
        if not rated:
            continue
        text = (
            f"In {month}, {len(differing):,} of {plural(rated, 'home')} differ from CMS in a star"
        )
        if differing:
            text += f" ({listing(differing, most=5)})"
        if taken:
            text += f"; for {taken:,}, a star is taken from CMS, and so is no check of ours"
        if differing:
            text += (
                f". CMS's is the rating; `fivestar reconcile --as-of {month}` says why ours is not"
            )
        yield text + "."


def ingested_data(result: "Ingested") -> dict[str, Any]:
    def named(stars: Any) -> dict[str, int | None] | None:
        return dict(zip(STAR_NAMES, stars, strict=True)) if stars else None

    found = [
        m._asdict() | {"before": named(m.before), "after": named(m.after)} for m in result.moves
    ]
    return result._asdict() | {"moves": found}


def _what(move: "Move", differs: bool) -> str:
    if not (move.before and move.after):
        return "closed"
    return "not as CMS has it; ours: " * differs + moves(move.before, move.after)
