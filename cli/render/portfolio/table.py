"""A portfolio for the terminal, and for programs."""

from itertools import groupby

from ....ledger.questions.portfolio.outlook import COLUMNS, Outlook
from ....ledger.questions.portfolio.portfolio import Portfolio
from ....projections.explanation.wording import FOUR, stars_text
from ....projections.fold.rating import Rating
from ...output import print_csv, print_json
from ...terminal import say, table
from ..common import remark, title
from ..ratings import csv_row
from . import words

HEADER = ("CCN", "Name", "Stars", "Budget", "Fines")


def print_data(found: Portfolio, as_json: bool) -> None:
    if as_json:
        print_json([home.row() for home in found.homes])
    else:
        print_csv(COLUMNS, map(_csv_row, found.homes))
    for text in (words.summary(found), *words.notes(found)):
        remark(text, for_people=False)


def print_table(found: Portfolio, in_full: bool) -> None:
    if in_full:
        for home in found.homes:
            _print_home(home)
    elif found.homes:
        _print_by_risk(found)
        say("Stars are overall, inspection, staffing and quality.")
        for text in words.signs(found):
            say(text)
    for text in (words.summary(found), words.BUDGET, words.LAG, *words.notes(found)):
        say(text)
    if not in_full:
        say("`fivestar portfolio CCN` tells all of one home.")


def _row(home: Outlook) -> list[str]:
    stars = " ".join(words.star(home, name).ljust(2) for name in FOUR)
    return [
        home.rating.ccn,
        home.rating.name or "",
        stars,
        words.room(home),
        words.dollars(home.details.fines),
    ]


def _print_by_risk(found: Portfolio) -> None:
    for label, group in groupby(found.homes, key=lambda home: home.risk.label):
        homes = list(group)
        say(f"Risk: {label}")
        table(HEADER, map(_row, homes), flex=1)
        for home in homes:
            if reasons := " ".join([*home.risk.threats, *home.risk.chances]):
                say(f"{home.rating.ccn}: {reasons}", indent=2, hang=2)
        print()
    if due := words.deadlines(found):
        say("Next deadlines")
        for text in due:
            say(text, indent=2, hang=2)
        print()


def _print_home(home: Outlook) -> None:
    say(title(home.rating))
    stars = ("Stars", stars_text(home.rating))
    risk = ("Risk", " ".join([f"{home.risk.label}.", *home.risk.reasons]))
    table(["", ""], [stars, risk, *home.facts()], indent=2)
    print()


def _csv_row(home: Outlook) -> list[object]:
    return [*csv_row(home.rating), *list(home.row().values())[len(Rating._fields) :]]
