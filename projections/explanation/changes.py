"""What changed in a home's rating from one refresh to the next, and why."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any

from ...events.months import Month, shift
from ..causes import Cause, Change, apportion, listing
from ..facts.context import Context
from ..fold.home import Home
from ..fold.rating import DOMAINS, Rating, Worksheet
from ..fold.refresh import Refresh
from ..inspection import causes as inspection
from ..inspection.accounting import with_hindsight
from ..inspection.cycles import place
from ..inspection.score import InspectionScore, from_citations
from ..overall import overall_steps
from ..quality import causes as quality
from ..rules import Edition
from ..rules.edition import DOMAIN_SECTIONS
from ..staffing import causes as staffing
from .star_causes import STAYS, besides

_watched = attrgetter(
    "overall", *DOMAINS, *STAYS, *(f"{d}_score" for d in DOMAINS), "abuse_icon", "special_focus"
)


def explained(
    refreshes: Iterable[Refresh], homes: Sequence[Home], context: Context
) -> Iterator[Refresh]:
    """A fold of these homes, with its changes. They are read from the homes as the fold goes."""
    for refresh in refreshes:
        found: list[Change] = []
        for home in homes:
            if home.earlier and home.sheet:
                found += changes(home, home.earlier, home.sheet, context)
            elif home.earlier:
                found.append(closed(home, home.earlier.rating, refresh.month))
        yield refresh._replace(changes=found)


def changes(home: Home, before: Worksheet, after: Worksheet, context: Context) -> list[Change]:
    old, new = before.rating, after.rating
    found: list[Change] = []
    if _watched(old) == _watched(new):
        return found
    standing = list(_standing(home, old, new))
    for domain in DOMAINS:
        if (was := WATCHED[domain](old)) != (now := WATCHED[domain](new)):
            causes = _domain(domain, home, before, after, context)
            if was[0] != now[0]:
                causes = standing + causes
            found.append(
                Change(new.ccn, new.refresh, domain, was[0], now[0], was[1], now[1], causes)
            )
    if old.overall != new.overall or standing:
        causes = standing + _overall(before, after)
        found.insert(
            0, Change(new.ccn, new.refresh, "overall", old.overall, new.overall, None, None, causes)
        )
    return found


def closed(home: Home, before: Rating, month: Month) -> Change:
    events = tuple(seq for seq, e in home.news if e.type in ("closure", "retraction"))
    by_release = any(e.type == "closure" and e.origin == "release" for _, e in home.news)
    text = "the home is no longer in CMS's release" if by_release else "the home is no longer open"
    return Change(
        home.ccn,
        month,
        "overall",
        before.overall,
        None,
        None,
        None,
        [Cause("closure", text, None, events)],
    )


_ALSO = {"inspection": ("abuse_icon",), "staffing": (), "quality": tuple(STAYS)}
# By domain, the columns in which a change is explained: its star, its score, and then any others.
COLUMNS = {domain: (domain, f"{domain}_score", *_ALSO[domain]) for domain in DOMAINS}
WATCHED = {domain: attrgetter(*names) for domain, names in COLUMNS.items()}


def _standing(home: Home, old: Rating, new: Rating) -> Iterator[Cause]:
    if old.special_focus != new.special_focus:
        events = tuple(seq for seq, event in home.news if event.type == "special_focus")
        text = f"{'entered' if new.special_focus else 'left'} the Special Focus program"
        yield Cause(
            "special_focus",
            text + (", whose homes are not rated" if new.unrated else ""),
            None,
            events,
        )
    if (old.unrated == "too_new") != (new.unrated == "too_new") and not new.special_focus:
        text = (
            "too few standard surveys to be rated"
            if new.unrated
            else "now has enough standard surveys to be rated"
        )
        yield Cause("too_new", text)


def _domain(
    domain: str, home: Home, before: Worksheet, after: Worksheet, context: Context
) -> list[Cause]:
    """The facts change first, under the old rules; then the rules do."""
    scoring = getattr(home, domain)
    was, now = scoring.in_full(getattr(before, domain)), scoring.in_full(getattr(after, domain))
    middle, entangled = now, False
    amended = now.basis != "published" and _is_amended(before.edition, after.edition, domain)
    if amended:
        middle = scoring.under(home.record, context, before.edition)
        if middle.score is None and was.score is not None and now.score is not None:
            middle, entangled = was, True  # the old rules cannot read the new figures

    if domain == "inspection":
        causes = _inspection(home, was, middle, before.edition, context)
    elif domain == "staffing":
        causes = staffing.between(was, middle)
    else:
        causes = quality.between(was, middle, before.edition.quality)
    if was.score is not None and middle.score is not None:
        causes = apportion(causes, Decimal(middle.score - was.score))
    else:
        causes = [cause._replace(points=None) for cause in causes]

    if amended and (middle.score != now.score or _stars(middle) != _stars(now)):
        scores = (was.score, middle.score, now.score)
        points = None if None in scores else Decimal(now.score - middle.score)
        method = _method(before.edition, after.edition, domain)._replace(points=points)
        if entangled:
            method = method._replace(
                text=f"{method.text}; the figures are new too, and the two cannot be told apart"
            )
        causes.append(method)
    before, after = before._replace(**{domain: was}), after._replace(**{domain: now})
    return causes + list(besides(domain, before, after))


def _stars(result: Any) -> tuple[int | None, ...]:
    stays = [getattr(result, stay).stars for stay in STAYS if hasattr(result, stay)]
    return (getattr(result, "stars", None), getattr(result, "abuse_icon", None), *stays)


def _inspection(
    home: Home, was: InspectionScore, now: InspectionScore, edition: Edition, context: Context
) -> list[Cause]:
    facts = home.record.inspection
    if was.basis == now.basis == "computed":
        return inspection.between_citations(was, now, facts, home.news)
    if was.score is None or now.score is None:
        return []
    rules = edition.inspection
    if now.placed and not was.placed:
        visits = list(facts.visits.values())
        was = with_hindsight(was, visits, shift(context.month, -1), rules)
    if was.placed and now.placed:
        return [
            *inspection.between_citations(was, now, facts, home.news),
            *inspection.not_accounted_for(was, now),
        ]
    if was.basis != "computed" or not was.cycles:
        return list(inspection.between_cycles(was, now, facts))
    # The citations in hand explain what time did to them; CMS's scores show the rest.
    old = [visit for visit, _, _ in was.placed if visit.key in facts.visits]
    aged = from_citations(place(old, context.month, rules), facts.revisits, rules)
    if not aged.cycles:
        return list(inspection.between_cycles(was, now, facts))
    return [
        *inspection.between_citations(was, aged, facts, home.news),
        *inspection.between_cycles(aged, now, facts),
    ]


def _overall(before: Worksheet, after: Worksheet) -> list[Cause]:
    if not after.overall:
        return []
    causes = [Cause("steps", "; ".join(step.text for step in after.overall))]
    if _is_amended(before.edition, after.edition, "overall"):
        new = after.rating
        stars = (new.inspection or 1, new.staffing, new.quality, new.special_focus)
        if overall_steps(*stars, before.edition.overall)[-1].stars != new.overall:
            causes.append(_method(before.edition, after.edition, "overall"))
    return causes


@cache
def _is_amended(before: Edition, after: Edition, domain: str) -> bool:
    return bool(after.changed_from(before, *DOMAIN_SECTIONS[domain]))


@cache
def _method(before: Edition, after: Edition, domain: str) -> Cause:
    rules = [new or old for old, new in after.changed_from(before, *DOMAIN_SECTIONS[domain])]
    fresh = [rule for rule in rules if rule and rule is after.rules.get(rule.key)]
    told = dict.fromkeys(rule.change for rule in fresh if rule.change)
    names = listing([rule.name for rule in rules if rule], most=4)
    events = tuple({rule.event: 0 for rule in rules if rule and rule.event})
    text = "; ".join(told) + (f" ({names})" if events else "") if told else f"new rules for {names}"
    return Cause("method", f"change of method: {text}", None, events)
