"""Changes and their causes, in words."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from ...ledger.questions.explain import Explanation
from ...projections.causes import Cause, Change, listing
from ...projections.explanation.trail import Moment
from ...projections.fold.rating import Rating, exact
from ...projections.inspection.cut_points import WORDS, CutPoints
from ..terminal import say, wrap
from .common import BASES, UNRATED, all_stars, arrow, score, stars


def headline(
    change: Change, rating: Rating | None, cuts: CutPoints | None, first: bool = False
) -> str:
    """A domain's stars and score, before and after."""
    domain = change.domain
    moved = stars(change.after) if first else arrow(change.before, change.after)
    if change.before == change.after and not first:
        moved = f"stays at {moved}" if change.after else "has no star"
    text = f"{domain.capitalize()} {moved}"
    if change.score_after is not None:
        ends = [score(domain, value) for value in (change.score_before, change.score_after)]
        text += f": score {ends[1] if change.score_before is None else arrow(*ends)}"
        if domain == "inspection" and cuts:
            text += f", {cuts.position(exact(change.score_after))}"
    if rating and domain != "overall":
        basis = getattr(rating, f"{domain}_basis")
        if basis == "estimated" and (low := getattr(rating, f"{domain}_low")):
            text += f" (estimated: {possible(low, getattr(rating, f'{domain}_high'))})"
        elif basis not in ("computed", None) and (first or basis == "published"):
            text += f" ({BASES[basis]})"
        if domain in (rating.unconfirmed or ""):
            text += " (unconfirmed rules)"
    return text


def possible(low: int, high: int) -> str:
    return f"{low} stars either way" if low == high else f"{low} to {high} stars possible"


def cause_text(cause: Cause, sources: Mapping[int, str]) -> str:
    numbers: dict[str, list[str]] = {}
    for seq in dict.fromkeys(cause.events):
        if seq in sources:
            numbers.setdefault(sources[seq], []).append(str(seq))
    cited = [f"event{'s' * (len(n) > 1)} {', '.join(n)}: {where}" for where, n in numbers.items()]
    return f"{cause.text} [{'; '.join(cited)}]".strip() if cited else cause.text


def points_text(cause: Cause, domain: str) -> str:
    if cause.points is None:
        return ""
    return f"{cause.points:+.3f}" if domain == "inspection" else f"{cause.points:+}"


def print_change(
    change: Change,
    rating: Rating | None,
    cuts: CutPoints | None,
    sources: Mapping[int, str],
    first: bool = False,
) -> None:
    say(headline(change, rating, cuts, first), indent=2, hang=2)
    for cause, following in zip_longest(change.causes, change.causes[1:]):
        # A run of causes with one source names it once, at the end.
        shared = following and following.events == cause.events
        if text := wrap(cause_text(cause, {} if shared else sources), indent=13).lstrip():
            print(f"{points_text(cause, change.domain):>11}  {text}")


def held_text(rating: Rating, cuts: CutPoints | None) -> str:
    would = WORDS[rating.inspection_by_cut_points or 1]
    where = (
        f" ({rating.inspection_score:.3f} is {cuts.position(exact(rating.inspection_score))})"
        if cuts
        else ""
    )
    if rating.inspection_star == "opening":
        return (
            f"This month's cut points would give {would}{where}, "
            "but CMS holds a star until the home's own score changes."
        )
    return (
        f"The inspection star is held at {rating.inspection}: this month's cut points would give "
        f"{would}{where}, but the home's own score has not changed since {rating.inspection_since}."
    )


def moment_title(moment: Moment) -> str:
    before, rating = moment.before, moment.rating
    if not rating:
        return "closed"
    if not before:
        return f"first listed: {all_stars(rating.stars)}"
    if before.overall == rating.overall:
        return f"overall stays at {rating.overall}" if rating.overall else "no overall rating"
    return f"overall {arrow(before.overall, rating.overall)}"


def moment_notes(moment: Moment) -> list[str]:
    rating, notes = moment.rating, []
    if rating and not moment.before:
        notes += [UNRATED[rating.unrated]] if rating.unrated else []
        if rating.inspection_star == "opening":
            notes.append("The inspection star is CMS's, taken as the opening star.")
        if rating.abuse_icon:
            notes.append("The home has the abuse icon, which caps its inspection star.")
    if rating and moment.held:
        notes.append(held_text(rating, moment.cut_points))
    return notes


def print_moments(explanation: Explanation) -> None:
    sources = {seq: row.source for seq, row in explanation.events.items()}
    for moment in explanation.moments:
        print()
        say(f"{moment.refresh} {moment_title(moment)}", hang=8)
        for change in sorted(moment.changes, key=lambda change: change.domain == "overall"):
            if change.domain == "overall":
                why = "; ".join(cause_text(cause, sources) for cause in change.causes)
                say(f"Overall: {why or 'none without an inspection star'}.", indent=2, hang=2)
            else:
                print_change(change, moment.rating, moment.cut_points, sources, not moment.before)
        for note in moment_notes(moment):
            say(note, indent=2)


def print_rules(explanation: Explanation) -> None:
    by_source: dict[str, dict[str, None]] = {}
    for rule in explanation.rules.values():
        by_source.setdefault(rule.source, {})[rule.key] = None
    if by_source:
        print("\nRules applied (`fivestar rules MONTH` prints them):")
    for source, keys in by_source.items():
        say(f"{', '.join(keys)}: {source}.", indent=2, hang=2)
    for why, months in explanation.caveats.items():
        say(f"Unconfirmed in {listing(months, most=6)}: {why}.", indent=2, hang=2)


def change_data(change: Change, explanation: Explanation | None = None) -> dict[str, Any]:
    def cause_data(cause: Cause) -> dict[str, Any]:
        data = cause._asdict()
        if explanation:
            rule = explanation.rules.get((change.refresh, change.domain, cause.kind))
            data["rule"] = rule and {
                "name": rule.key,
                "source": rule.source,
                "confirmed": not rule.unconfirmed,
            }
        return data

    return change._asdict() | {"causes": [cause_data(cause) for cause in change.causes]}


def explanation_data(explanation: Explanation) -> dict[str, Any]:
    last = explanation.ratings[-1] if explanation.ratings else None
    return {
        "ccn": explanation.ccn,
        "name": last and last.name,
        "refresh": explanation.refresh,
        "rating": last if last and last.refresh == explanation.refresh else None,
        "history": [
            {
                "refresh": moment.refresh,
                "summary": moment_title(moment),
                "notes": moment_notes(moment),
                "changes": [change_data(change, explanation) for change in moment.changes],
                "cut_points": moment.cut_points,
                "rating": moment.rating,
            }
            for moment in explanation.moments
        ],
        "events": _events(explanation),
        "unconfirmed": explanation.caveats,
    }


def _events(explanation: Explanation) -> Sequence[dict[str, Any]]:
    shown = ("seq", "type", "date", "known_on", "file", "line", "digest")
    return [{name: getattr(row, name) for name in shown} for row in explanation.events.values()]
