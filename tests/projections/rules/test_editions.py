"""Editions: their tables, changes of method, `--rules`, and the user's own."""

import csv
import re
from decimal import Decimal

import pytest

from fivestar.events.months import span
from fivestar.events.states import STATE_NAMES
from fivestar.projections.inspection.cut_points import CutPoints
from fivestar.projections.rules import Rulebook
from support.events import HOME, causes, event, facility, ledger_of, state_of, survey, worth

STAFFING = {
    **{
        "adj_rn_hprd": "rn_hours",
        "adj_total_hprd": "total_hours",
        "adj_weekend_total_hprd": "weekend_hours",
    },
    **{
        "rn_turnover_pct": "rn_turnover",
        "total_turnover_pct": "total_turnover",
        "admin_departures": "administrators",
    },
}
RENAMED = {"ls_walk": "ls_mobility", "ss_discharge_function": "ss_function"}
REPLACED_IN_2025 = ("ls_adl", "ls_mobility", "ls_pressure_ulcer", "ss_function")
HOURS = {"rn": 0.8, "total": 4.2, "weekend": 3.0}


def rows(shared, edition, name):
    with (shared / "tables" / edition / f"{name}.csv").open() as stream:
        return list(csv.DictReader(stream))


def both_ends(bands, row, award):
    """Each end of a band, and the furthest that a value can lie outside it and round in."""
    nearly_half = bands.step * Decimal("0.49")
    low, high = Decimal(row["min"]), Decimal(row["max"] or 99)
    for value in (low, high, max(low - nearly_half, Decimal(0)), high + nearly_half):
        assert bands.award(bands.rounded(value)) == int(row[award]), row


def tables_of(month):
    """The folders of staffing, QM points and QM stars, as EDITIONS.md assigns them."""
    periods = {
        "2019-10": ("2020-04", "2020-04", "2020-04"),
        "2021-10": ("2022-01", "2022-01", "2022-01"),
        "2022-04": ("2022-04", "2022-04", "2022-04"),
        "2022-07": ("2022-10", "2022-10", "2022-04"),
        "2022-10": ("2022-10", "2022-10", "2022-10"),
        "2024-07": ("2024-07", "2022-10", "2022-10"),
        "2025-01": ("2024-07", "2026-04", "2025-01"),
    }
    return periods[max(start for start in periods if start <= month)]


def test_every_cut_from_2019_on_both_sides(shared):
    for month in span("2019-10", "2026-12"):
        edition = Rulebook().edition(month)
        staffing, points, stars = tables_of(month)
        if month < "2022-07":
            for row in rows(shared, staffing, "staffing_measure_stars"):
                both_ends(
                    edition.staffing.table(row["measure"].split("_")[1] + "_stars"), row, "stars"
                )
        else:
            for row in rows(shared, staffing, "staffing_points"):
                both_ends(edition.staffing.table(STAFFING[row["measure"]]), row, "points")
            for row in rows(shared, staffing, "staffing_stars"):
                both_ends(edition.staffing.stars, row | {"min": row["min"] or 0}, "stars")
        for row in rows(shared, stars, "qm_stars"):
            bands = (
                edition.quality.stars
                if row["rating"] == "overall"
                else edition.quality.stars_for(row["rating"])
            )
            both_ends(bands, row, "stars")
        for name, measure in edition.quality.measures.items():
            folder = points
            if "2026-01" <= month < "2026-04" and name == "ls_antipsychotic":
                continue  # estimated: no guide's table is known
            if ("2025-01" <= month < "2025-07" and name not in REPLACED_IN_2025) or (
                "2025-07" <= month < "2026-01" and name == "ls_antipsychotic"
            ):
                folder = "2022-10"
            elif "2020-10" <= month < "2021-10" and name == "ss_pressure_ulcer":
                folder = "2022-01"
            own = [
                r
                for r in rows(shared, folder, "qm_points")
                if RENAMED.get(r["measure"], r["measure"]) == name
            ]
            assert len(own) == len(measure.points.rows)
            for row in own:
                both_ends(measure.points, row, "points")


def test_the_staffing_grid_of_2019(shared):
    grid = Rulebook().edition("2022-06").staffing.grid
    cells = [
        [int(cell) for cell in list(row.values())[:3]]
        for row in rows(shared, "2022-04", "staffing_grid")
    ]
    assert len(cells) == 25
    assert all(grid[rn - 1][total - 1] == stars for rn, total, stars in cells)


def test_every_cut_of_2008_on_both_sides(shared, tmp_path):
    guide = re.sub("</?b>", "", (shared / "guides" / "five-star-2008-12.txt").read_text())
    edition, codes = (
        Rulebook().edition("2008-12"),
        {name: code for code, name in STATE_NAMES.items()},
    )

    def printed(table, following):
        lines = guide[
            guide.index(f"**Table {table}") : guide.index(f"**Table {following}")
        ].splitlines()
        cells = [line.split("\t") for line in lines]
        return {
            row[0]: list(map(Decimal, row[1:5]))
            for row in cells
            if re.fullmatch(r"\d+\.\d+", (row[1:2] and row[1]) or "")
        }

    inspection = printed("A1", "A2")
    assert len(inspection) == 54
    for state, limits in inspection.items():
        cuts = CutPoints("", "", edition.inspection.cut_points[codes[state]], "guide")
        assert [cuts.stars(limit) for limit in limits] == [2, 3, 4, 5]
        assert [cuts.stars(limit + Decimal("0.001")) for limit in limits] == [1, 2, 3, 4]
    steps = {"rn_stars": printed("A2", "A3")["RN"], "total_stars": printed("A2", "A3")["Total"]}
    for bands, limits in [
        *((edition.staffing.table(n), v) for n, v in steps.items()),
        (edition.quality.stars, [49, 64, 78, 99]),
    ]:
        assert [bands.award(limit) for limit in limits] == [2, 3, 4, 5]
        assert [bands.award(limit - bands.step) for limit in limits] == [1, 2, 3, 4]

    # Quintiles go through a ledger: a home for each state, cut and side.
    names = [
        "ls_pain",
        "ls_pressure_ulcer",
        "ls_catheter",
        "ls_uti",
        "ls_restraints",
        "ss_delirium",
        "ss_pain",
        "ss_pressure_ulcer",
    ]
    national = dict(zip(names, printed("A4", "A5").values(), strict=True))
    adl, mobility = printed("A5", "A6"), printed("A6", "A7")
    events, expected = [], {}
    for number, (state, cut, above) in enumerate(
        (s, c, a) for s in adl for c in range(4) for a in (0, 1)
    ):
        ccn, limits = (
            f"535{number:03}",
            national | {"ls_adl": adl[state], "ls_mobility": mobility[state]},
        )
        values = {
            name: str((own[cut] + above * Decimal("0.00001")) * 100) for name, own in limits.items()
        }
        events += [
            facility(ccn, "2008-11-04", state=codes[state]),
            event("qm_refresh", "2008-11-04", ccn, values=values),
        ]
        expected[ccn] = (4 - cut - above) * (2 * 5 + 8 * 3)
    assert {r.ccn: r.quality_score for r in ledger_of(tmp_path, *events).ratings()} == expected


def test_every_edition_is_sound_and_has_the_guides_totals():
    for month in [*span("2008-12", "2010-12"), *span("2012-04", "2027-01")]:
        edition = Rulebook().edition(month)
        edition.check()
        totals = (edition.quality.most("long_stay"), edition.quality.most("short_stay"))
        assert totals == (
            (100, 36) if month < "2011" else (0, 0) if month < "2019-10" else (1150, 800)
        )
        if month >= "2022-07":
            assert sum(edition.staffing.table(name).most for name in STAFFING.values()) == 380


@pytest.fixture
def history(tmp_path):
    """A home whose care never changes, from 2022 to 2025."""
    homes = state_of(range(4, 41, 4), dates=("2020-01-10", "2021-01-10"), opened="2022-01-01")
    return ledger_of(
        tmp_path,
        *homes,
        survey("2021-12-01", *worth(40), ccn="535005"),
        event("staffing_hours", "2022-01-01", "535005", reported=HOURS, adjusted=HOURS),
        event("turnover", "2022-01-01", "535005", total=60, rn=60, administrators=2),
    )


def test_a_history_tells_changes_of_method_as_such(history):
    # The grid gives 4 and 4 stars; the points are 70 + 80 + 25 + 20 + 20 + 10 = 225.
    assert [history.show("535005", m).rating.staffing for m in ("2022-06", "2022-07")] == [4, 3]
    (cause,) = causes(history, "2022-07", "staffing", "535005")
    assert (cause.kind, "six measures" in cause.text) == ("method", True)
    # 40/2 + 20/3 + 20/6 = 30, then 40 x 3/4 + 20/4 = 35.
    (cause,) = causes(history, "2025-07", "inspection", "535005")
    assert (cause.kind, cause.points) == ("method", 5)
    assert "change of method: two standard surveys count" in cause.text


def test_rules_rates_the_same_facts_under_another_edition(history, fivestar):
    def under(command, month):
        data = fivestar(
            command, "535005", "--as-of", "2025-08", "--rules", month, "--format", "json"
        ).json
        row = data[0] if command == "replay" else data.get("rating", data)
        return row["inspection_score"], row["staffing"]

    for command in ("replay", "show", "what-if"):
        assert under(command, "2022-06") == (30, 4)
        assert under(command, "2008-12") == (30, None)
    assert (
        "these rules rate oscar hours"
        in fivestar("show", "535005", "--rules", "2008-12").text.lower()
    )
    assert "lacks the staffing inputs" in fivestar("replay", "--rules", "2008-12").text


def test_rules_compares_two_months(fivestar):
    told = fivestar("rules", "2025-06", "--compare", "2025-07").text
    assert "inspection.weights 2025-06: [[3/5, 2/5], [1/2, 1/3, 1/6]]" in told
    assert "inspection.points" not in told


@pytest.mark.parametrize("month", ["2008-12", "2018-05", "2020-05", "2022-06", "2026-10"])
def test_an_unedited_export_changes_no_rule(history, fivestar, tmp_path, month):
    (tmp_path / "own.toml").write_text(fivestar("rules", month, "--export").out)
    assert fivestar("ingest", "own.toml").code == 0
    assert history.rulebook().edition(month).changed_from(Rulebook().edition(month)) == []


def edited(fivestar, tmp_path, old, new, month="2025-08"):
    toml = fivestar("rules", month, "--export").out
    assert old in toml
    (tmp_path / "own.toml").write_text(toml.replace(old, new, 1))
    return toml[: toml.index(old)].count("\n") + 1


def test_the_users_edition_is_an_event(history, fivestar, tmp_path):
    head = history.head()
    edited(fivestar, tmp_path, "[3, 205, 254],\n  [4, 255,", "[3, 205, 209],\n  [4, 210,")
    assert fivestar("ingest", "own.toml").code == 0
    # Under the cuts of July 2024: 80 + 80 + 20 + 20 + 15 + 10 = 225.
    assert [history.show("535005", m).rating.staffing for m in ("2025-07", "2025-08")] == [3, 4]
    assert history.show("535005", "2025-08", log_head=head).rating.staffing == 3
    (cause,) = causes(history, "2025-08", "staffing", "535005")
    assert ("your edition" in cause.text, cause.events) == (True, (34,))
    assert "Nothing new" in fivestar("ingest", "own.toml").out
    assert history.verify().ok


def test_the_users_edition_can_cover_the_gap(fivestar, tmp_path):
    edited(
        fivestar,
        tmp_path,
        'from = "2010-12"\nuntil = "2010-12"',
        'from = "2011-01"\nuntil = "2012-06"',
        "2010-12",
    )
    ledger = ledger_of(
        tmp_path, *state_of([8], dates=("2010-01-01", "2011-01-01"), opened="2011-02-01")
    )
    assert fivestar("ratings").code == 1
    ledger.ingest(tmp_path / "own.toml")
    assert ledger.show(HOME).rating.inspection_score == 8


@pytest.mark.parametrize("month", ["2012-04", "2018-06", "2019-09"])
def test_a_whole_edition_takes_no_rule_of_2012_to_2019(fivestar, tmp_path, month):
    """Such as the freeze of 2018, which the first release's users could not have meant."""
    months = 'from = "2019-10"\nuntil = "2020-03"', 'from = "2012-04"\nuntil = "2019-09"'
    edited(fivestar, tmp_path, *months, "2019-10")
    ledger = ledger_of(tmp_path, *state_of([8]))
    ledger.ingest(tmp_path / "own.toml")
    assert ledger.rulebook().edition(month).changed_from(Rulebook().edition("2019-10")) == []


def test_a_partial_edition_amends_the_rules_of_2018(tmp_path):
    heading = '[edition]\nname = "No hold"\nfrom = "2018-06"\nuntil = "2018-06"\n'
    (tmp_path / "own.toml").write_text(heading + "[inspection]\nhold = false\n")
    ledger = ledger_of(tmp_path, *state_of([8]))
    ledger.ingest(tmp_path / "own.toml")
    rules = ledger.rulebook().edition("2018-06").inspection
    assert (rules.hold, str(rules.frozen_on)[:7]) == (False, "2017-11")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[3, 205, 254]", "[3, 206, 254]", "staffing.stars: row 3 leaves a gap"),
        ("[3, 205, 254]", "[3, 204, 254]", "staffing.stars: row 3 overlaps"),
        ("[3, 205, 254]", "[1, 205, 254]", "staffing.stars: row 3 is out of order"),
        ("[3, 205, 254]", "[3, 254, 205]", "staffing.stars: row 3 is out of order"),
        ("[135, 0.0663, 0.0966]", "[135, 0.0665, 0.0966]", "measures.ls_adl: row 2 leaves a gap"),
        ('["3/4", "1/4"]', '["3/4", "1/3"]', "inspection.weights: row 1 does not sum to 1"),
        ("hold = true", 'hold = "yes"', "inspection.hold: yes is not true or false"),
        ("hold = true", "holds = true", "inspection.holds: is not a rule"),
        ("hold = true", "hold = ", "not valid TOML"),
    ],
)
def test_an_unsound_edition_is_refused_at_its_row(fivestar, tmp_path, old, new, cause):
    line = edited(fivestar, tmp_path, old, new)
    result = fivestar("ingest", "own.toml")
    assert result.code == 1
    assert f"own.toml, line {line}: {cause}" in result.text
    assert not (tmp_path / "fivestar.db").exists()


def test_an_edition_from_before_the_newer_rules_is_still_read(fivestar, tmp_path):
    newer = r"^(survey_ends_hold|complaints_through|nursing_indexes)\b.*\n"
    toml = re.sub(newer, "", fivestar("rules", "2025-08", "--export").out, flags=re.MULTILINE)
    thirds = re.sub(r"percentiles = .*", 'percentiles = ["1/10", "1/3", "17/30", "4/5"]', toml)
    (tmp_path / "own.toml").write_text(thirds)
    assert fivestar("ingest", "own.toml").code == 0
    listed = fivestar("rules", "2025-08", "--format", "json").json["rules"]
    assert [rule["name"] for rule in listed if "your edition" in rule["source"]] == [
        "inspection.percentiles"
    ]
