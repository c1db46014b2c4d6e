"""`fivestar vbp`: the Nursing Home Value-Based Purchasing demonstration."""

import typer

from .entering import assign, example, measure
from .reading import explain, flags, pay, pool, print_rules, scores, simulate

vbp = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Score and pay homes as the 2009 value-based purchasing demonstration did.\n\n"
    "This is not today's SNF VBP program. To see it work, run `fivestar vbp example`.",
)
for command in (example, assign, measure, scores, pool, pay, explain, flags, simulate):
    vbp.command()(command)
vbp.command("rules")(print_rules)
