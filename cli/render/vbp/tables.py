"""The tables with a row a home: assignment, scores, payments and flags."""

import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from typing import TYPE_CHECKING, Any

from ....events.vbp import Enrolment, Year
from ....projections.causes import listing, plural
from ....projections.vbp.awards import Award
from ....projections.vbp.facts import State
from ....projections.vbp.flags import Flag
from ....projections.vbp.measures import DOMAINS, MEASURES
from ....projections.vbp.money import NOTHING
from ....projections.vbp.results import Results
from ...options import Format
from ...terminal import say, table
from ..ingested import print_ingested
from .figures import heading, money, percent, print_notes, print_rows, shown

if TYPE_CHECKING:
    from ....ledger.intake.ingest import Ingested

_BARRED = {"citation": "barred: citation", "hospitalizations": "barred: hospital use"}


def print_assignment(enrolments: Sequence[Enrolment], done: "Ingested", format: Format) -> None:
    header = ("ccn", "name", "state", "group", "stratum")
    if format == Format.table:
        table(["CCN", "Group", "Stratum"], [[e.ccn, e.group, e.stratum] for e in enrolments])
    else:
        print_rows(
            header, ({name: getattr(e, name) for name in header} for e in enrolments), format
        )
    with redirect_stdout(sys.stdout if format == Format.table else sys.stderr):
        print_ingested(done)


def print_scores(states: Sequence[Results], format: Format) -> None:
    _print(states, format, _score_table)


def print_payments(states: Sequence[Results], format: Format) -> None:
    _print(states, format, _payment_table)


def print_flags(states: Sequence[tuple[State, Year, list[Flag]]], format: Format) -> None:
    if format != Format.table:
        rows = (
            {"state": state.code, "year": year.year, **flag._asdict()}
            for state, year, flags in states
            for flag in flags
        )
        print_rows(("state", "year", *Flag._fields), rows, format)
        return
    for state, year, flags in states:
        say(f"{heading(state, year)}: {plural(len({flag.ccn for flag in flags}), 'home')} flagged.")
        if flags:
            table(["CCN", "Flag", "Detail"], flags, indent=2)


def row_of(results: Results, award: Award) -> dict[str, Any]:
    card = award.card
    row = {
        "ccn": card.home.ccn,
        "name": card.home.name,
        "state": results.state.code,
        "year": results.year.year,
        **{domain: card.points(domain) for domain in DOMAINS},
        "score": card.score,
        "percentile": percent(award.percentile),
        "base_score": award.base_score,
        "improvement": award.improvement,
        "improvement_percentile": percent(award.improvement_percentile),
    }
    stand_ins = [*card.stand_ins, *["medicare_days"] * (award.days_stand_in and bool(results.pool))]
    last = {"stand_ins": " ".join(stand_ins) or None}
    if results.pool is None:
        marks = card.marks.items()
        row |= {code: mark.value for code, mark in marks}
        return row | {f"{code}_points": mark.points for code, mark in marks} | last
    return row | {
        "basis": award.basis,
        "tier": award.tier.name if award.tier else None,
        "ineligible": award.ineligible,
        "medicare_days": award.medicare_days,
        "pool": results.pool,
        "payment": results.payments[card.home.ccn],
        **last,
    }


def _print(states: Sequence[Results], format: Format, draw: Callable[[Results], None]) -> None:
    for index, results in enumerate(states):
        if format == Format.table:
            print("\n" * bool(index), end="")
            draw(results)
            if used := {MEASURES[c].domain for a in results.awards for c in a.card.stand_ins}:
                domains = listing([domain for domain in DOMAINS if domain in used])
                say(f"Scored on stand-ins for the report's own measures, in {domains}.")
        print_notes(results.state, results.notes)
    if format != Format.table:
        rows = [row_of(results, award) for results in states for award in results.awards]
        print_rows(list(rows[0]), rows, format)


def _score_table(results: Results) -> None:
    say(heading(results.state, results.year))
    rows = [
        [
            *(award.card.home.ccn, award.card.home.name),
            *(shown(award.card.points(domain), 1) for domain in DOMAINS),
            *(shown(award.card.score), shown(percent(award.percentile), 0)),
            shown(award.improvement, sign="+"),
        ]
        for award in results.awards
    ]
    titles = ["CCN", "Name", "Staff", "Hosp.", "MDS", "Survey", "Score", "Pctl.", "Change"]
    table(titles, rows, flex=1)


def _payment_table(results: Results) -> None:
    say(f"{heading(results.state, results.year)}: a pool of {money(results.pool)}")
    ranked = [award for award in results.awards if award.basis]
    rows = [
        [
            *(award.card.home.ccn, award.card.home.name, shown(award.card.score)),
            _BARRED.get(award.ineligible or "") or f"{award.basis}, {award.tier.name}",
            None if award.medicare_days is None else f"{award.medicare_days:,}",
            money(results.payments[award.card.home.ccn]),
        ]
        for award in ranked
    ]
    table(["CCN", "Name", "Score", "Award", "Days", "Payment"], rows, flex=1)
    paid = [amount for amount in results.payments.values() if amount]
    homes = plural(len(results.awards), "home")
    say(f"Paid {money(sum(paid, NOTHING))} to {len(paid):,} of {homes}.")
