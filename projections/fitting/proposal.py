"""What a fit found, and the edition that says it."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from textwrap import wrap
from typing import Any, NamedTuple

from ...events.months import Month
from ..rules import Edition, Rule
from ..rules.bands import Bands
from ..rules.export import assignments, heading

NAMES = {
    "long_stay": "long-stay",
    "short_stay": "short-stay",
    "quality": "quality",
    "staffing": "staffing",
}


class Agreement(NamedTuple):
    rating: str
    fitted_on: int  # homes
    kept_out: int
    before: int  # of those kept out, how many have CMS's star under the rules in force
    after: int

    def __str__(self) -> str:
        before, after = (
            f"{n:,} ({n / (self.kept_out or 1):.1%})" for n in (self.before, self.after)
        )
        agree = before if self.before == self.after else f"{before} before, {after} after"
        return f"{NAMES[self.rating]}: of {self.kept_out:,} homes, {agree}"


class Figure(NamedTuple):
    """Where the band that earns an award starts."""

    rule: str
    award: int
    was: Decimal
    now: Decimal
    lowest: Decimal  # any value from here to `highest` fits equally
    highest: Decimal


class Fit(NamedTuple):
    refresh: Month
    toml: str | None  # an edition to ingest; None if nothing is proposed
    agreement: list[Agreement]
    figures: list[Figure]
    notes: list[str]


def edition_text(fit: Fit, edition: Edition, until: Month | None) -> str:
    month = fit.refresh
    lines = [
        *_comment(
            f"Five-Star tables fitted to CMS's release of {month}: an estimate, and not CMS's own "
            "figures. To use them, run `fivestar ingest` on this file."
        ),
        "#",
        "# Stars that agree with CMS's, among the homes kept out of the fit:",
        *(f"#   {agreement}" for agreement in fit.agreement),
        *(line for note in fit.notes for line in _comment(note)),
        "",
        *heading(f"Fitted to the release of {month}", month, until),
        f'fitted_on = "{month}"',
    ]
    section = ""
    for key, figures in groupby(fit.figures, lambda figure: figure.rule):
        rule, own = edition.rules[key], list(figures)
        if rule.section not in (section, "measures"):
            lines += ["", f"[{rule.section}]"]
        section = rule.section
        lines += ["", f"# {key}: where bands start, and the range that fits"]
        lines += [
            f"#   {f.award:>3}: {f.now:f} (was {f.was:f}; {f.lowest:f} to {f.highest:f})"
            for f in own
        ]
        lines += assignments(_with_cuts(rule, own))
    return "\n".join(lines) + "\n"


def _with_cuts(rule: Rule, figures: Sequence[Figure]) -> Rule:
    is_measure = rule.section == "measures"
    table = Bands.of(rule.value["points"] if is_measure else rule.value)
    lows = [table.rows[0].low, *(figure.now for figure in figures)]
    highs = [*(figure.now - table.step for figure in figures), table.rows[-1].high]
    rows: Any = [[row.award, *ends] for row, *ends in zip(table.rows, lows, highs, strict=True)]
    return rule._replace(value=rule.value | {"points": rows} if is_measure else rows)


def _comment(text: str) -> list[str]:
    return wrap(text, 80, initial_indent="# ", subsequent_indent="# ")
