"""How far each rule can be trusted, and figures that CMS's data corrected."""

import csv
import re
from decimal import Decimal

import pytest

from fivestar.events.months import span
from fivestar.events.readers.toml import parse
from fivestar.projections.rules import Rulebook
from fivestar.projections.rules.edition import SECTIONS
from support import ROOT
from support.events import HOME, ledger_of, state_of

STANDINGS = {"guide", "data", "second-hand", "estimated"}


def test_every_entry_has_a_standing_and_hearsay_is_never_a_guide():
    for section in SECTIONS:
        rules = parse((ROOT / "projections" / "rules" / f"{section}.toml").read_text("utf-8"))
        for name, entries in rules.items():
            months = [entry["from"] for entry in entries]
            assert months == sorted(set(months)), name
            for entry in entries:
                assert entry["standing"] in STANDINGS, name
                if re.search("trade|secondary|third party", entry["source"]):
                    assert entry["standing"] != "guide", name


@pytest.mark.parametrize(
    ("month", "rule", "standing"),
    [
        ("2009-02", "inspection.points", "guide"),
        ("2009-04", "inspection.points", "estimated"),
        ("2010-01", "inspection.hold", "second-hand"),
        ("2016-01", "staffing.grid", "second-hand"),
        ("2019-10", "staffing.grid", "guide"),
        ("2025-09", "inspection.weights", "data"),
        ("2026-02", "measures.ls_antipsychotic", "estimated"),
        ("2026-05", "measures.ls_antipsychotic", "second-hand"),
        ("2026-05", "quality.audit", "second-hand"),
    ],
)
def test_confirmed_means_a_guide_or_data(fivestar, month, rule, standing):
    listed = {r["name"]: r for r in fivestar("rules", month, "--format", "json").json["rules"]}
    assert listed[rule]["standing"] == standing
    assert all(r["confirmed"] == (r["standing"] in ("guide", "data")) for r in listed.values())


def test_nothing_of_2012_to_2019_is_confirmed():
    for month in span("2012-04", "2019-09"):
        edition = Rulebook().edition(month)
        assert all(rule.unconfirmed for rule in edition.of(*SECTIONS))
        assert "second-hand" in edition.caveats["inspection"]


def test_the_staffing_grids_of_2012_to_2019(shared):
    with (shared / "tables" / "2012-2019" / "staffing.csv").open() as stream:
        for row in csv.DictReader(stream):
            for month in (row["from"], row["until"]):
                rules = Rulebook().edition(month).staffing
                assert ["".join(map(str, stars)) for stars in rules.grid] == row["grid"].split()
                for staff in ("rn", "total"):
                    lows = [band.low for band in rules.table(f"{staff}_stars").rows[1:]]
                    assert lows == list(map(Decimal, row[f"{staff}_cuts"].split()))


def test_the_shares_are_not_exact_thirds(tmp_path):
    # 30 x 0.3333 is under 10, so the cut is the 10th score; 30 x 0.56667 is over 17: the 18th.
    ledger = ledger_of(tmp_path, *state_of(range(4, 121, 4)))
    assert ledger.show("535018").cut_points.limits == (14, 40, 72, 98)


def test_the_antipsychotic_cuts_of_early_2026_are_the_nations_deciles():
    rows = Rulebook().edition("2026-03").quality.measures["ls_antipsychotic"].points.rows
    deciles = [54, 81, 105, 127, 150, 174, 203, 240, 298]
    assert [row.high * 1000 for row in rows[:-1]] == deciles


def test_the_pdpm_indexes(shared):
    with (shared / "tables" / "pdpm" / "nursing-cmi.csv").open() as stream:
        indexes = {row["Group"]: Decimal(row["CMI"]) for row in csv.DictReader(stream)}
    rule = Rulebook().edition("2024-07").rules["submissions.nursing_indexes"]
    assert (rule.value, rule.standing) == (indexes, "second-hand")


@pytest.mark.parametrize(("month", "marked"), [("2020-09", False), ("2020-10", True)])
def test_a_star_withheld_by_a_second_hand_rule_says_so(fivestar, tmp_path, month, marked):
    hours = {"rn": 0.6, "total": 3.8}
    event = {"type": "staffing_hours", "ccn": HOME, "date": "2020-07-01", "one_star": "no_rn"}
    homes = state_of([8], dates=("2018-01-15", "2019-01-15"), opened="2020-07-01")
    ledger_of(tmp_path, *homes, event | {"reported": hours, "adjusted": hours})
    shown = fivestar("show", HOME, "--as-of", month).text
    assert "STAFFING: no rating" in shown
    assert ("withholds the staffing star in this month is second-hand" in shown) == marked
    for command in (["explain", HOME], ["ratings"], ["replay"], ["portfolio", HOME]):
        text = fivestar(*command, "--as-of", month).text
        assert ("The rule that withholds the staffing star" in text) == marked, command


@pytest.mark.parametrize(("one_star", "marked"), [({"one_star": "no_rn"}, True), ({}, False)])
def test_a_table_doubts_the_one_star_rule_only_if_a_home_has_one(
    fivestar, tmp_path, one_star, marked
):
    hours = {kind: {"rn": 0.6, "total": 3.8} for kind in ("reported", "adjusted")}
    event = {"type": "staffing_hours", "ccn": HOME, "date": "2021-04-01"}
    homes = state_of([8], dates=("2018-01-15", "2019-01-15"), opened="2020-07-01")
    ledger_of(tmp_path, *homes, event | hours | one_star)
    assert ("The rule that gives one staffing star" in fivestar("ratings").text) == marked
