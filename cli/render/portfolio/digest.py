"""A portfolio as one page for a board. It loads nothing, and runs no script."""

from itertools import groupby
from pathlib import Path

from ....events.months import Month, first_day
from ....ledger.questions.portfolio.portfolio import Portfolio
from ....projections.causes import plural, sentence
from ....projections.explanation.wording import FOUR, leading
from ..html import templates_in
from . import words

MONTHS_SHOWN = 12


def digest(found: Portfolio) -> str:
    homes = found.homes
    stars = [leading(home.rating, "overall") for home in homes]
    fines = [home.details.fines for home in homes if home.details.fines is not None]
    news = sorted(found.news, key=lambda move: (move.name or "", move.ccn, move.refresh))
    means = {point.refresh: point.overall for point in found.trend}
    template = templates_in(Path(__file__).parent).get_template("digest.html")
    return template.render(
        found=found,
        mean=means.get(found.refresh),
        mean_before=means.get(found.since),
        spread={count: stars.count(count) for count in range(5, 0, -1)},
        trend=found.trend[-MONTHS_SHOWN:],
        threatened=[home for home in homes if home.risk.level == "lose"],
        hopeful=sorted((h for h in homes if h.risk.chances), key=lambda h: h.risk.level != "gain"),
        overdue=[home for home in homes if home.survey and home.survey.overdue_days],
        fines=fines,
        news=[list(moves) for _, moves in groupby(news, key=lambda move: move.ccn)],
        words=words,
        named=_named,
        plural=plural,
        sentence=sentence,
        FOUR=FOUR,
    )


def _named(month: Month, form: str = "%B %Y") -> str:
    return first_day(month).strftime(form)
