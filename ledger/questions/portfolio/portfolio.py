"""A portfolio: each home's outlook, those at most risk first."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ....events.errors import Refused
from ....events.months import Month, shift
from ....projections.causes import plural
from ....projections.explanation.exceptions import exceptions_doubt
from ....projections.explanation.margins import margins
from ....projections.explanation.wording import differs, leading
from ....projections.fold.rating import Worksheet
from ....projections.outlook.ageing import calendar, next_ageing, survey_due
from ....projections.outlook.budget import Budget, budget
from ....projections.outlook.risk import risk
from ....projections.outlook.standing import Standing
from ...store.details import Details, Register
from ...store.watch import watch_lists
from ..names import names_of
from ..view import View
from .coming import coming_rules, two_months
from .moves import Move, Trend, history
from .outlook import Outlook
from .peers import columns, everyone, ranked
from .selection import Among, Listed, details_until

_TELLING = ("overall", "quality", "staffing", "inspection")  # the last says most


class Portfolio(NamedTuple):
    refresh: Month
    since: Month  # the release before, or else the month before
    title: str
    homes: Sequence[Outlook] = ()
    moves: Sequence[Move] = ()  # of every month, the latest first
    trend: Sequence[Trend] = ()
    absent: Sequence[Listed] = ()  # chosen, but closed or not yet listed
    caveats: Sequence[tuple[str, str]] = ()  # why a domain's rules are unconfirmed
    doubts: Sequence[str] = ()  # of rules that bear on few homes

    @property
    def news(self) -> list[Move]:
        return [move for move in self.moves if move.refresh > self.since]


def portfolio(view: View, homes: Sequence[str], among: Among) -> Portfolio:
    ccns = _chosen(view, homes, among)
    earlier = [month for month in view.log.releases() if month < view.month]
    title = str(among) or (plural(len(ccns), "home") if homes else "watched homes")
    empty = Portfolio(view.month, max(earlier, default=shift(view.month, -1)), title)
    if not ccns:
        return empty
    sheets, coming = two_months(view, ccns)
    moves, trend = history(view, ccns)
    details = Register(view.log, ccns).details(details_until(view))
    field, scores = everyone(view)
    months = calendar(sheets[0].edition.inspection, coming_rules(view)) if sheets else []
    last = _last_changes(moves)

    def outlook(sheet: Worksheet) -> Outlook:
        rating, then = sheet.rating, coming.get(sheet.rating.ccn)
        own, standing = details.get(rating.ccn, Details()), field.standing(ranked(rating))
        room = budget(sheet, *then) if then else Budget(text="It is not rated at the next refresh.")
        near, survey = margins(sheet), survey_due(sheet)
        # A later release in the ledger is news, and no outlook.
        unmoved = then.sheet.rating if then and view.month >= view.current else None
        found = risk(sheet, unmoved, near, room, survey, _candidacy(own, standing))
        ahead = (_hold(sheet), next_ageing(sheet, months), survey)
        return Outlook(rating, found, own, last.get(rating.ccn), near, room, *ahead, standing)

    absent = names_of(view.log, ccns - {sheet.rating.ccn for sheet in sheets})
    edition = view.book.edition(view.month)
    return empty._replace(
        homes=sorted((outlook(scores.beside(sheet)) for sheet in sheets), key=_order),
        moves=moves,
        trend=trend,
        absent=[Listed(*home) for home in absent.items()],
        caveats=list(edition.caveats.items()),
        doubts=list(exceptions_doubt((sheet.rating for sheet in sheets), edition)),
    )


def _chosen(view: View, homes: Collection[str], among: Among) -> set[str]:
    if not homes and not any(among):
        return {ccn for ccns in watch_lists(view.log.db).values() for ccn in ccns}
    ccns = among.ccns(view)
    if homes:
        named = set(map(view.find, homes))
        ccns = named if ccns is None else ccns & named
    if among.state or among.chain:
        rows = columns(view, "ccn", "state", "chain", "chain_id")
        ccns = among.passing(row for row in rows if ccns is None or row[0] in ccns)
    if not ccns:
        raise Refused(f"no home of {view.month} is of {among}")
    return ccns


def _last_changes(moves: Sequence[Move]) -> dict[str, Move]:
    """Of a home's latest moves, a domain's says more of the cause than the overall star's."""
    ordered = sorted(moves, key=lambda move: (move.refresh, _TELLING.index(move.star)))
    return {move.ccn: move for move in ordered}


def _hold(sheet: Worksheet) -> str | None:
    rating = sheet.rating
    stars, by_cuts = rating.inspection, rating.inspection_by_cut_points
    if not stars or differs(rating, "inspection"):
        return None
    if (rating.inspection_uncapped or 0) > stars:
        beneath = rating.inspection_uncapped
        return f"The abuse icon caps the inspection star at {stars}; it would be {beneath}."
    if rating.held_against_cut_points:
        cuts = "estimated" if sheet.cut_points and sheet.cut_points.estimated else "this month's"
        return f"Held at {stars} until the score changes; {cuts} cut points would give {by_cuts}."
    if rating.abuse_icon and (abuse := sheet.edition.inspection.abuse):
        return f"The abuse icon allows no more than {abuse.cap} inspection stars."
    return None


def _candidacy(details: Details, standing: Standing) -> str | None:
    if details.focus_candidate:
        return "CMS lists it as a candidate for Special Focus."
    if details.focus_candidate is None and standing.among_the_worst:
        worst = f"among the state's worst {standing.focus_places}"
        return f"Its score is {worst}, so it is probably a candidate for Special Focus."
    return None


def _order(home: Outlook) -> tuple[int, float, int, str]:
    """Within a risk, the least room in the next survey, and then the fewest stars."""
    keep, last = home.budget.keep, home.budget.last or 0
    room = -float("inf") if home.budget.lost else float("inf") if keep is None else keep - last
    return home.risk.order, room, leading(home.rating, "overall") or 0, home.rating.ccn
