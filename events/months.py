"""Months, written `2026-06`. As text they sort, store and print as they are."""

import re
from datetime import date
from functools import cache
from typing import TypeAlias

Month: TypeAlias = str


def month_of(day: date) -> Month:
    return f"{day.year:04}-{day.month:02}"


@cache
def first_day(month: Month) -> date:
    return date(int(month[:4]), int(month[5:]), 1)


@cache
def shift(month: Month, by: int) -> Month:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + by, 12)
    return f"{year:04}-{index + 1:02}"


@cache
def refresh_of(known_on: date) -> Month:
    """The first refresh to see what became known on a day: refreshes look on the 1st."""
    return shift(month_of(known_on), known_on.day > 1)


@cache
def quarter_start(month: Month) -> Month:
    return shift(month, -((int(month[5:]) - 1) % 3))


def span(first: Month, last: Month) -> list[Month]:
    """The months from first to last, both included."""
    months = []
    while first <= last:
        months.append(first)
        first = shift(first, 1)
    return months


@cache
def check_quarter(quarter: str) -> None:
    if not re.fullmatch(r"[0-9]{4}Q[1-4]", quarter):
        raise ValueError("a quarter is written like 2025Q1")
