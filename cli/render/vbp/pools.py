"""Payment pools: Table 6, the expenditures behind it, and the simulation."""

from collections.abc import Sequence
from fractions import Fraction

from ....events.vbp import Year
from ....projections.causes import plural
from ....projections.vbp.facts import State
from ....projections.vbp.money import dollars
from ....projections.vbp.pool import Pool
from ....projections.vbp.results import spending_gaps
from ....projections.vbp.rules import Simulation
from ....projections.vbp.savings import Savings
from ....projections.vbp.simulation import Run, Simulated
from ...options import Format
from ...output import print_json
from ...terminal import say, table
from .figures import heading, money, percent, plain, print_notes, print_rows, shown

_LINES = {
    "target": "Target Medicare expenditures",
    "actual": "Actual Medicare expenditures",
    "difference": "Difference",
    "threshold": "Threshold",
    "losses_brought_forward": "Losses brought forward",
    "savings": "Medicare savings",
    "retained_share": "Retained by CMS as its share",
    "available": "Available for the pool",
    "cap": "Cap",
    "retained_cap": "Retained by CMS over the cap",
    "pool": "Performance payment pool",
    "losses_carried_forward": "Losses carried forward",
}
_STAYS = {"short": "A short-stay episode", "long": "A long-stay day"}


def print_savings(savings: Savings, format: Format, indent: int = 0) -> None:
    if format == Format.json:
        print_json(savings)
    elif format == Format.csv:
        print_rows(Savings._fields, [savings._asdict()], format)
    else:
        lines = [(n, v) for n, v in savings._asdict().items() if v or not n.startswith("losses")]
        table(["", ""], [[_LINES[name], money(value)] for name, value in lines], indent, flex=0)


def print_pools(pools: Sequence[tuple[State, Year, Pool]], format: Format) -> None:
    rows = []
    for index, (state, year, pool) in enumerate(pools):
        trends = [trend._asdict() | {"target": trend.target} for trend in pool.trends]
        rows.append(
            {"state": state.code, "year": year.year, **plain(pool.savings), "trends": trends}
        )
        if format == Format.table:
            print("\n" * bool(index), end="")
            say(heading(state, year))
            _print_trends(pool)
            print()
            print_savings(pool.savings, format, indent=2)
        print_notes(state, spending_gaps(state, year))
    if format != Format.table:
        print_rows(("state", "year", *Savings._fields), rows, format)


def print_simulation(simulated: Simulated, rules: Simulation, format: Format) -> None:
    runs, pooled = simulated.runs, simulated.pooled
    pool, payment = (simulated.mean_when_pooled(figure) for figure in ("pool", "payment"))
    if format == Format.json:
        summary = {
            "mean_reduction": simulated.mean_reduction,
            "share_with_pool": Fraction(len(pooled), len(runs)),
            "mean_pool": pool,
            "mean_payment": payment,
        }
        print_json(plain(summary | simulated._asdict()))
    elif format == Format.csv:
        print_rows(Run._fields, (run._asdict() for run in runs), format)
    else:
        say(
            f"{plural(len(runs), 'simulation')} with seed {simulated.seed}, each of "
            f"{simulated.sample:,} of the {simulated.homes:,} homes"
        )
        lines = [
            [
                "Mean reduction in hospitalizations",
                shown(percent(simulated.mean_reduction), 1) + "%",
            ],
            ["Simulations with a pool", f"{len(pooled):,} of {len(runs):,}"],
            ["Mean pool, where there was one", money(pool)],
            [f"Mean payment to a qualifying home of {rules.census} residents", money(payment)],
        ]
        table(["", ""], lines, indent=2, flex=0)


def _print_trends(pool: Pool) -> None:
    rows = [
        [
            _STAYS[trend.stay],
            money(dollars(trend.base)),
            shown(percent(trend.comparison / trend.comparison_base - 1), sign="+") + "%",
            *(money(dollars(amount)) for amount in (trend.target, trend.actual)),
            f"{trend.units:,}",
        ]
        for trend in pool.trends
    ]
    table(["", "Base year", "Trend", "Target", "Actual", "Times"], rows, indent=2, flex=0)
    say("Risk-adjusted. The trend and the counts are the comparison group's.", indent=2)
