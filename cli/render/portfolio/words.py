"""What every form of a portfolio says."""

from collections import Counter
from collections.abc import Iterator

from ....ledger.questions.portfolio.outlook import Outlook
from ....ledger.questions.portfolio.portfolio import Portfolio
from ....projections.causes import listing, plural, sentence
from ....projections.explanation.wording import FOUR, differences, leading
from ..common import unconfirmed
from ..deadlines import REMINDER, brief
from ..ratings import SIGNS, marks_text, missing_text, sign

BUDGET = (
    "The budget is the most points that a standard survey before the next refresh could bring and "
    "leave the inspection star no lower, if the first revisit clears it and nothing else happens. "
    'It is "any" at one star, which cannot fall; "none" if even a clean survey loses the star; '
    'and "-" if unknown. A ~ marks an estimate.'
)
LAG = "CMS lists a survey weeks after it is held, so one that seems due may have taken place."


def heading(found: Portfolio) -> str:
    return found.title[0].upper() + found.title[1:]


def summary(found: Portfolio) -> str:
    counts = Counter(home.risk.label for home in found.homes)
    risks = "; ".join(f"{label}, {count:,}" for label, count in counts.items())
    return f"{plural(len(found.homes), 'home')} in {found.refresh}" + (risks and f": {risks}") + "."


def star(home: Outlook, name: str) -> str:
    return f"{leading(home.rating, name) or '-'}{sign(home.rating, name)}"


def room(home: Outlook) -> str:
    """The budget in a cell."""
    if home.budget.keep is not None:
        return "~" * home.budget.estimated + f"{home.budget.keep:,}"
    return "none" if home.budget.lost else "-" if home.budget.last is None else "any"


def dollars(amount: float | None) -> str:
    return "-" if amount is None else f"${amount:,.0f}"


def deadlines(found: Portfolio) -> list[str]:
    due = sorted((home.deadline for home in found.homes if home.deadline), key=lambda d: d.due)
    return [f"{deadline.ccn} {deadline.name or ''}: {brief(deadline)}" for deadline in due]


def signs(found: Portfolio) -> list[str]:
    used = {sign(home.rating, name) for home in found.homes for name in FOUR}
    return [text for mark, text in SIGNS.items() if mark in used]


def notes(found: Portfolio) -> Iterator[str]:
    """What the figures rest on."""
    ratings = [home.rating for home in found.homes]
    if any(rating.projected for rating in ratings):
        yield f"{found.refresh} is a projection, after the ledger's last CMS release."
    if any(home.deadline for home in found.homes):
        yield REMINDER
    if found.absent:
        names = listing([f"{ccn} {name or ''}".strip() for ccn, name in found.absent], most=20)
        yield f"Left out, as closed or not yet listed in {found.refresh}: {names}."
    for rating in ratings:
        if parted := [str(d) for d in differences(rating) if d.star in FOUR]:
            yield f"{rating.ccn}: {' '.join(parted)}"
    yield from missing_text(ratings)
    yield from marks_text(ratings)
    if count := sum(not home.standing.whole_state for home in found.homes):
        yield f"{plural(count, 'home')}: Ranks are among only some of the state's homes."
    if count := sum(home.details.fines is None for home in found.homes):
        files = "CMS's full ProviderInfo file has them"
        yield f"{plural(count, 'home')}: Fines are unknown; {files}."
    yield from unconfirmed(ratings, dict(found.caveats))
    yield from map(sentence, found.doubts)
