"""Each measure's points, by Table A3 of October 2022 and Tables A4 to A6 of December 2008."""

from decimal import Decimal

import pytest
from attrs import evolve

from fivestar.projections.quality.inputs import Sanction
from fivestar.projections.quality.lines import StayLines, stay_lines
from support.quality import edition, inputs, line, preview, refresh, sample

RULES, RULES_2008 = edition("2022-10").quality, edition("2008-12").quality
LONG = {"401": 10, "451": 15, "419": 9.6, "453": 4, "406": 0.5, "407": 2, "410": 5.145}
LONG |= {"551": 1.11675, "552": 0.8}
SHORT = {"471": 70, "S_038": 0, "434": 1, "S_005": 52, "521": 20, "522": 9}
LONG_LINES = [
    line("ls_adl", 0.1, 120),
    line("ls_mobility", 0.15, 105),
    line("ls_antipsychotic", 0.096, 120),
    line("ls_pressure_ulcer", 0.04, 80),
    line("ls_catheter", 0.005, 100),
    line("ls_uti", 0.02, 60),
    line("ls_falls", 0.0515, 20),
    line("ls_hospitalization", 1.1168, 120),
    line("ls_ed", 0.8, 90),
]
UNSCORED = StayLines((), ())
MDS, CLAIMS, QRP = "QualityMsr_MDS", "QualityMsr_Claims", "the SNF QRP file"


def scored(*entries, stay="long_stay", rules=RULES, **more):
    return stay_lines(stay, inputs(*entries, **more), rules)


def but(*changed):
    """The long-stay lines, with these in place of those for the same measures."""
    return StayLines(list({each.measure: each for each in (*LONG_LINES, *changed)}.values()))


def without(values, *codes):
    return {code: value for code, value in values.items() if code not in codes}


def test_published_values_are_rounded_and_scored_in_the_guides_order():
    assert scored(refresh(LONG | SHORT)) == StayLines(LONG_LINES, ())


def test_short_stay_function_and_community_are_better_when_higher():
    assert scored(refresh(LONG | SHORT), stay="short_stay").lines == [
        line("ss_function", 0.7, 90),
        line("ss_pressure_ulcer", 0, 100),
        line("ss_antipsychotic", 0.01, 60),
        line("ss_community", 0.52, 90),
        line("ss_rehospitalization", 0.2, 105),
        line("ss_ed", 0.09, 90),
    ]


@pytest.mark.parametrize(
    ("given", "ends"),
    [
        (refresh({"410": 6}), (80, 80)),
        (refresh(quarters={"410": (sample(6, 20),)}), (80, 80)),
        (refresh(quarters={"410": (sample(6, 19),)}), (80, 80)),
        (refresh({"410": None}), (20, 100)),
        (preview("410", 6, 5, 7), (60, 100)),
    ],
    ids=["final", "by quarter", "topped up", "unpublished", "previewed"],
)
@pytest.mark.parametrize("is_reset", [False, True])
def test_a_states_own_limits_hold_however_the_value_is_found(given, ends, is_reset):
    limits = tuple(Decimal(n) / 100 for n in (5, 6, 7, 8))  # the nation's would give 6% 20 points
    falls = evolve(RULES.measures["ls_falls"], states={"NV" if is_reset else "WY": limits})
    rules = evolve(RULES, measures=RULES.measures | {"ls_falls": falls})
    state = {"averages": {"410": 6}, "quintiles": {"ls_falls": limits} if is_reset else {}}
    found = scored(refresh(LONG), given, rules=rules, **state).lines[6]
    assert (found.points, (found.low, found.high)) == (80, ends)


def test_a_later_value_under_the_measures_other_code_counts():
    found = scored(refresh(LONG), refresh({"481": 30}, 2))
    assert found == but(line("ls_antipsychotic", 0.3, 15, 2))


def test_quarters_beat_a_final_value_of_the_same_event():
    found = scored(refresh(LONG, quarters={"410": (sample(1, 20),)}))
    assert found == but(line("ls_falls", 0.01, 100))


@pytest.mark.parametrize(
    ("value", "cases", "imputed", "points", "why"),
    [
        (1, 19, 0.011, 100, "19 cases, and 1 at the state average"),  # (19 x 1% + 3%) / 20
        (0, 5, 0.0225, 80, "5 cases, and 15 at the state average"),  # 15 x 3% / 20
        (9, 1, 0.033, 60, "1 case, and 19 at the state average"),  # (9% + 19 x 3%) / 20
        (None, 0, 0.03, 60, "0 cases, and 20 at the state average"),
    ],
)
def test_too_few_cases_are_topped_up_to_twenty(value, cases, imputed, points, why):
    few = refresh(seq=2, quarters={"410": (sample(value, cases),)})
    found = scored(refresh(LONG), few, averages={"410": 3})
    assert found == but(line("ls_falls", imputed, points, 2, why))


@pytest.mark.parametrize(
    "averages",
    [{"419": 0}, {"419": 50, "481": 0}, {"419": 50, "481": 50, "ls_antipsychotic": 0}],
    ids=["the old code", "the new code beats it", "the name beats both"],
)
def test_an_unpublished_value_is_taken_for_the_states_average(averages):
    why = "too few cases to publish: the state average is assumed"
    found = scored(refresh(LONG | {"419": None}), averages=averages)
    assert found == but(line("ls_antipsychotic", 0, 150, 1, why, (15, 150)))


def test_with_no_state_average_the_middle_band_is_assumed():
    why = "too few cases, and no state average: the middle band is assumed"
    assert scored(refresh(LONG | {"401": None, "410": None})) == but(
        line("ls_adl", None, 90, 1, why, (15, 150)),  # the better of the two in the middle
        line("ls_falls", None, 60, 1, why, (20, 100)),
    )


def test_a_previewed_measure_has_the_points_of_both_ends_of_its_range():
    why = "with the home's own MDS records"
    found = scored(refresh(LONG), preview("410", 3, 2, 5))
    assert found == but(line("ls_falls", 0.03, 60, 2, why, (40, 80)))


def test_an_audit_gives_the_antipsychotic_measure_alone_its_minimum():
    audit = Sanction("minimum", "2024-02", 9)
    found = scored(refresh(LONG), rules=edition("2023-02").quality, sanction=audit)
    assert found == but(line("ls_antipsychotic", None, 15, 9, "minimum points after the audit"))


def test_five_of_nine_measures_need_enough_cases():
    five = LONG | dict.fromkeys(["401", "451", "419", "453"])
    assert scored(refresh(five)).lines[4:] == LONG_LINES[4:]
    assert scored(refresh(five | {"406": None})) == UNSCORED


@pytest.mark.parametrize(
    ("stay", "absent", "suppliers"),
    [
        ("long_stay", ["401", "410"], (MDS,)),
        ("long_stay", ["552", "401"], (MDS, CLAIMS)),
        ("short_stay", ["S_038", "S_005", "521"], (QRP, CLAIMS)),
    ],
)
@pytest.mark.parametrize("origin", ["user", "release"])
def test_the_files_that_would_supply_absent_measures_are_named(stay, absent, suppliers, origin):
    given = refresh(without(LONG | SHORT, *absent), origin=origin)
    assert scored(given, stay=stay) == StayLines((), suppliers)


def test_nothing_is_asked_for_if_it_could_not_bring_the_stay_to_five_measures():
    five = without(LONG, "551", "552") | dict.fromkeys(["401", "451", "419", "453"])
    assert scored(refresh(five)) == StayLines((), (CLAIMS,))
    assert scored(refresh(five | {"406": None})) == UNSCORED


def test_a_kind_of_stay_that_the_users_own_events_leave_out_has_no_cases():
    assert scored(refresh(SHORT)) == UNSCORED
    released = refresh({"521": 20}, 2, origin="release")
    assert scored(refresh(SHORT), released) == scored() == StayLines((), (MDS, CLAIMS))


def test_a_measure_that_no_file_of_cmss_has_needs_an_event():
    falls = evolve(RULES.measures["ls_falls"], codes=("999",))
    rules = evolve(RULES, measures=RULES.measures | {"ls_falls": falls})
    assert scored(refresh(LONG), rules=rules) == StayLines((), ("a qm_refresh event",))


SHORT_2008 = {"ss_pressure_ulcer": 10, "ss_pain": 31}
SHORT_LINES_2008 = [line("ss_pressure_ulcer", 0.1, 12), line("ss_pain", 0.31, 0)]


@pytest.mark.parametrize(
    ("delirium", "event"),
    [({}, None), ({"quarters": {"ss_delirium": (sample(50, 19),)}}, 1)],
    ids=["left out", "too few cases"],
)
def test_2008_imputes_the_state_average_whole_or_leaves_the_measure_out(delirium, event):
    def lines(**more):
        given = refresh(SHORT_2008, **delirium)
        return scored(given, stay="short_stay", rules=RULES_2008, **more).lines

    imputed = line("ss_delirium", 0.01, 6, event, "the state average")
    assert lines(averages={"ss_delirium": 1}) == [*SHORT_LINES_2008, imputed]
    left_out = line("ss_delirium", None, None, event, "no state average to impute", (0, 0))
    assert lines() == [*SHORT_LINES_2008, left_out]


def test_2008_asks_for_values_only_if_the_home_has_none_of_its_measures():
    assert scored(refresh(SHORT_2008), rules=RULES_2008) == UNSCORED
    assert scored(refresh(LONG), rules=RULES_2008) == StayLines((), ("a qm_refresh event",))


RESET = dict.fromkeys(["ls_adl", "ls_uti"], tuple(Decimal(n) / 100 for n in (1, 2, 3, 4)))


@pytest.mark.parametrize(
    ("percent", "where", "points"),
    [
        (11.565, {}, 20),  # Wyoming's best fifth ends here
        (11.566, {}, 15),
        (21.693, {}, 5),
        (21.694, {}, 0),
        (11.565, {"state": "GU"}, 15),  # no quintiles of its own: the nation's best ends at 8.898
        (3, {"quintiles": RESET}, 10),
    ],
)
def test_2008_cuts_the_daily_activity_measures_by_state(percent, where, points):
    others = dict.fromkeys(RULES_2008.long_stay, 5)
    given = refresh(others | {"ls_adl": percent})
    imputed = refresh(others | {"ls_adl": None})
    value = Decimal(str(percent)) / 100
    lines = scored(given, rules=RULES_2008, **where).lines
    assert (lines[0], lines[5]) == (line("ls_adl", value, points), line("ls_uti", 0.05, 12))
    lines = scored(imputed, rules=RULES_2008, averages={"ls_adl": percent}, **where).lines
    assert lines[0] == line("ls_adl", value, points, 1, "the state average")
