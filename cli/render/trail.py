"""Changes and their causes, in words."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from ...ledger.questions.explain import Explanation
from ...projections.causes import Cause, Change, listing, sentence
from ...projections.explanation.trail import Moment
from ...projections.explanation.wording import (
    differences,
    differs,
    is_taken,
    leading,
    leading_text,
    missing_notes,
    rating_notes,
    stars_text,
)
from ...projections.fold.rating import Rating, exact
from ...projections.inspection.cut_points import WORDS, CutPoints
from ...projections.inspection.star import TAKEN
from ..terminal import say, wrap
from .citations import letter_meanings, letters_text, tag_titles
from .common import BASES, arrow, score, star_move, stars

_CITATION = re.compile(r"\b(F\d{3})\b(?: at ([A-L])\b)?|\bfrom ([A-L]) to ([A-L])\b")


def headline(
    change: Change, rating: Rating | None, cuts: CutPoints | None, first: bool = False
) -> str:
    """A domain's stars and score, before and after."""
    domain = change.domain
    moved = stars(change.after) if first else arrow(change.before, change.after)
    if change.before == change.after and not first:
        moved = f"stays at {moved}" if change.after else "has no star"
    text = f"{domain.capitalize()} {moved}"
    if rating and differs(rating, domain):
        theirs = leading(rating, domain) or "none"
        text = f"{domain.capitalize()}: CMS published {theirs}; ours {'is ' * first}{moved}"
    if change.score_after is not None:
        ends = [score(domain, value) for value in (change.score_before, change.score_after)]
        text += f": score {ends[1] if change.score_before is None else arrow(*ends)}"
        if domain == "inspection" and cuts:
            text += f", {cuts.position(exact(change.score_after))}"
    if rating and domain != "overall":
        basis = getattr(rating, f"{domain}_basis")
        if domain == "inspection" and rating.inspection_star == "cms":
            text += " (CMS's star)"
        elif basis == "estimated" and (low := getattr(rating, f"{domain}_low")):
            taken = "; CMS's is taken" * is_taken(rating, domain)
            text += f" (estimated: {possible(low, getattr(rating, f'{domain}_high'))}{taken})"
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


def held_text(rating: Rating, cuts: CutPoints | None, placed: bool = True) -> str:
    """`placed` adds where the score lies."""
    would, estimated = WORDS[rating.inspection_by_cut_points or 1], bool(cuts and cuts.estimated)
    where = ""
    if cuts and placed and rating.inspection_score is not None:
        where = (
            f" ({rating.inspection_score:.3f} is {cuts.position(exact(rating.inspection_score))})"
        )
    if rating.inspection_star in TAKEN and estimated:
        return (
            f"CMS's star stands. Our cut points would give {would}{where}, "
            "but they are only an estimate, from some of the homes."
        )
    if rating.inspection_star in TAKEN:
        return (
            f"This month's cut points would give {would}{where}, "
            "but CMS holds a star until the home's own score changes."
        )
    ours = "Our" if differs(rating, "inspection") else "The"
    return (
        f"{ours} inspection star is held at {rating.inspection}: this month's cut points would "
        f"give {would}{where}, but the home's own score has not changed since "
        f"{rating.inspection_since}."
        + " The cut points are an estimate."
        * (estimated and not where)
    )


def moment_title(moment: Moment) -> str:
    before, rating = moment.before, moment.rating
    if not rating:
        return "closed"
    if not before:
        return f"first listed: {stars_text(rating)}"
    if (before.overall, leading(before, "overall")) != (rating.overall, leading(rating, "overall")):
        return f"overall {star_move(before, rating, 'overall')}"
    stays = f"overall stays at {leading_text(rating, 'overall')}"
    return stays if leading(rating, "overall") else "no overall rating"


def moment_notes(moment: Moment) -> list[str]:
    rating = moment.rating
    notes = list(map(str, differences(rating))) if rating else []
    if rating and not moment.before:
        notes += missing_notes(rating)
        if rating.inspection_star == "opening":
            notes.append("The inspection star is CMS's, taken as the opening star.")
        if rating.abuse_icon and rating.cms_abuse_icon is False:
            notes.append("The ledger's citations give the abuse icon, which CMS does not show.")
        elif rating.abuse_icon:
            notes.append("The home has the abuse icon, which caps its inspection star.")
    if rating and moment.held:
        notes.append(held_text(rating, moment.cut_points))
    return notes


def cited_in(changes: Iterable[Change]) -> tuple[list[str], list[str]]:
    """The tags and the letters that these changes' causes name."""
    texts = (c.text for change in changes if change.domain == "inspection" for c in change.causes)
    found = [match for text in texts for match in _CITATION.findall(text)]
    return [tag for tag, *_ in found if tag], [n for _, *letters in found for n in letters if n]


def key_text(changes: Iterable[Change]) -> list[str]:
    """What those tags and letters mean."""
    tags, letters = cited_in(changes)
    titles = "; ".join(f"{tag} {title}" for tag, title in tag_titles(tags).items())
    return list(filter(None, [titles and f"Tags: {titles}.", letters_text(letters)]))


def key_data(changes: Iterable[Change]) -> dict[str, dict[str, str]]:
    tags, letters = cited_in(changes)
    return {"tags": tag_titles(tags), "letters": letter_meanings(letters)}


def print_key(changes: Iterable[Change]) -> None:
    if lines := key_text(changes):
        print()
    for line in lines:
        say(line, hang=2)


def print_moments(explanation: Explanation, projected: bool = False) -> None:
    """`projected` if the reader has been told that they are."""
    sources = {seq: row.source for seq, row in explanation.events.items()}
    for moment in explanation.moments:
        print()
        if moment.rating and moment.rating.projected and not projected:
            projected = True
            say("What follows is a projection, after the ledger's last CMS release.")
        say(f"{moment.refresh} {moment_title(moment)}", hang=8)
        for change in sorted(moment.changes, key=lambda change: change.domain == "overall"):
            if change.domain == "overall":
                why = "; ".join(cause_text(cause, sources) for cause in change.causes)
                whose = "Our overall" if moment.rating and moment.rating.differs else "Overall"
                say(f"{whose}: {why or 'none without an inspection star'}.", indent=2, hang=2)
            else:
                print_change(change, moment.rating, moment.cut_points, sources, not moment.before)
        for note in moment_notes(moment):
            say(note, indent=2)


def print_rules(explanation: Explanation) -> None:
    by_source: dict[str, dict[str, None]] = {}
    for rule in explanation.rules.values():
        standing = "" if rule.standing == "guide" or rule.event else f" ({rule.standing})"
        by_source.setdefault(rule.source + standing, {})[rule.key] = None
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
                "standing": rule.standing,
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
        "notes": [*(rating_notes(last) if last else ()), *map(sentence, explanation.notes)],
        **key_data(explanation.changes),
    }


def _events(explanation: Explanation) -> Sequence[dict[str, Any]]:
    shown = ("seq", "type", "date", "known_on", "file", "line", "digest")
    return [{name: getattr(row, name) for name in shown} for row in explanation.events.values()]
