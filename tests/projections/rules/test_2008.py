"""Each rule of the December 2008 guide."""

from decimal import Decimal

import pytest

from fivestar.ledger import Refused
from support.events import (
    HOME,
    about,
    causes,
    complaint,
    event,
    facility,
    ledger_of,
    state_of,
    survey,
    worth,
)

DAY = "2008-11-04"
OPENED = facility(date=DAY)
CLEAN = [OPENED, survey("2006-05-01"), survey("2007-05-01")]
NATION = {"type": "averages", "date": DAY, "state": "NATION", "reported": {"rn": 0.5, "total": 4}}
LONG = [
    "ls_adl",
    "ls_mobility",
    "ls_pressure_ulcer",
    "ls_catheter",
    "ls_restraints",
    "ls_uti",
    "ls_pain",
]
SHORT = ["ss_pressure_ulcer", "ss_pain", "ss_delirium"]


def wyoming(scores):
    return state_of(scores, dates=("2007-03-01", "2008-03-01"), opened=DAY)


def oscar(rn, total, expected=(0.5, 4), ccn=HOME, **more):
    case_mix = dict(zip(("rn", "total"), expected, strict=True))
    return event(
        "oscar_staffing", DAY, ccn, reported={"rn": rn, "total": total}, expected=case_mix, **more
    )


def measures(names, value=0, ccn=HOME, day=DAY, **others):
    return event("qm_refresh", day, ccn, values=dict.fromkeys(names, value) | others)


@pytest.fixture
def rate(tmp_path):
    return lambda *events, month=None, ccn=HOME: (
        ledger_of(tmp_path, *events).show(ccn, month).rating
    )


def test_substandard_care_is_by_the_old_tags_and_past_noncompliance_is_no_excuse(rate):
    past = {"tag": "F224", "severity": "K", "past_noncompliance": True}
    found = survey("2008-05-01", "F323 J", "F441 J", "F689 J", past)
    assert rate(*CLEAN, found).inspection_score == (75 + 50 + 50 + 125) / 2


@pytest.mark.parametrize(
    ("number", "letter", "points"),
    [(1, "F", 16), (2, "F", 16 + 50), (3, "F", 16 + 125), (4, "F", 16 + 225), (4, "E", 8)],
)
def test_revisits_for_citations_at_f_or_above_add_fixed_points(rate, number, letter, points):
    found = [
        survey("2008-05-01", f"F441 {letter}"),
        about("revisit", "2008-08-01", "2008-05-01", number=number),
    ]
    assert rate(*CLEAN, *found).inspection_score == points / 2


def test_two_surveys_weigh_60_and_40_and_one_is_too_few(rate):
    assert rate(OPENED, survey("2008-05-01", *worth(20)), oscar(1, 5), NATION).stars == (None,) * 4
    assert rate(survey("2007-05-01", *worth(40))).inspection_score == 20 * 0.6 + 40 * 0.4


def test_there_is_no_abuse_icon(rate):
    assert rate(*CLEAN, survey("2008-05-01", "F223 G")).abuse_icon is False


def test_table_a1_cuts_the_first_release_and_then_stars_are_reset_each_month(tmp_path):
    ledger = ledger_of(tmp_path, *wyoming([24, 28, 60, 64, 76, 80, 108, 112, 116, 120]))
    # Wyoming's row: 25.333, 60, 79.333, 108.667.
    assert [r.inspection for r in ledger.ratings("2008-12")] == [5, 4, 4, 3, 3, 2, 2, 1, 1, 1]
    assert [r.inspection for r in ledger.ratings("2009-01")] == [5, 4, 4, 4, 3, 3, 2, 2, 1, 1]


def test_a_star_moves_with_other_homes_scores(tmp_path):
    ledger = ledger_of(
        tmp_path, *wyoming(range(4, 41, 4)), complaint("2009-02-10", "F323 L", ccn="535002")
    )
    assert [ledger.show("535005", m).rating.inspection for m in ("2009-02", "2009-03")] == [3, 4]
    assert [cause.kind for cause in causes(ledger, "2009-03", ccn="535005")] == ["cut_points"]


def test_hours_are_reported_over_expected_times_national(rate):
    # 0.6 / 0.75 x 0.5 = 0.4, three stars; 3.5 / 4.2 x 4 = 3.333, two.
    rating = rate(OPENED, NATION, oscar(0.6, 3.5, (0.75, 4.2)))
    assert (rating.rn_staffing, rating.staffing, rating.rn_hprd) == (3, 3, 0.6)


def test_without_cmss_national_hours_the_ledgers_mean_is_used(rate):
    # The mean is 0.6 and 4, without the excluded home. 0.4 / 0.5 x 0.6 = 0.48; 3 / 4 x 4 = 3.
    others = [facility(ccn, DAY) for ccn in ("535002", "535003")]
    rating = rate(
        OPENED, *others, oscar(0.4, 3), oscar(0.8, 5, ccn="535002"), oscar(9, 13, ccn="535003")
    )
    assert (rating.rn_staffing, rating.staffing) == (4, 3)


def test_the_grid(tmp_path):
    rn, total = [0.221, 0.222, 0.298, 0.402, 0.55], [2.996, 2.997, 3.375, 3.841, 4.08]
    cells = {f"5350{i}{j}": (rn[i], total[j]) for i in range(5) for j in range(5)}
    events = [
        e for ccn, hours in cells.items() for e in (facility(ccn, DAY), oscar(*hours, ccn=ccn))
    ]
    stars = "".join(str(r.staffing) for r in ledger_of(tmp_path, NATION, *events).ratings())
    assert stars == "".join(["11223", "12334", "23444", "23444", "34445"])


@pytest.mark.parametrize(
    ("total", "more", "rated"),
    [
        (1.5, {}, True),
        (1.49, {}, False),
        (12, {}, True),
        (12.01, {}, False),
        (4, {"unreliable": True}, False),
    ],
)
def test_staffing_exclusions(rate, total, more, rated):
    assert (rate(OPENED, NATION, oscar(0.5, total, **more)).staffing is not None) is rated


def test_ten_measures_sum_to_136(rate):
    assert rate(OPENED, measures(LONG + SHORT)).quality_score == 136


def test_adl_measures_use_the_states_quintiles(rate):
    # Wyoming's ADL cuts start at 11.565%, and its mobility cuts at 10.542%, 13.159%, 16.25%.
    rating = rate(OPENED, measures(LONG + SHORT, ls_adl=11.565, ls_mobility=13.16, ls_uti=5.001))
    assert rating.quality_score == 136 - 0 - 10 - 3


def test_one_kind_of_stay_is_rescaled_to_136(rate):
    assert (
        rate(OPENED, measures(SHORT + LONG[:3], ss_pain=40)).quality_score == 90.66
    )  # 24 x 136 / 36
    later = measures(LONG, ls_pain=50, ss_pain=None, ss_delirium=None, day="2008-11-20")
    assert rate(later).quality_score == 119.68  # 88 x 136 / 100


def test_missing_values_take_the_state_average(rate):
    others = [
        e
        for ccn, uti in (("535002", 8), ("535003", 10))
        for e in (facility(ccn, DAY), measures(LONG, uti, ccn))
    ]
    own = measures([name for name in LONG + SHORT if name != "ls_uti"])
    assert rate(OPENED, own, *others).quality_score == 136 - 12 + 6  # 9% is in the middle quintile


def test_the_virgin_islands_home_is_scored_out_of_116(rate):
    nine = measures(LONG[1:] + SHORT, ccn="485001", ls_pain=50, ss_pain=50, ls_uti=50)
    rating = rate(facility("485001", DAY), nine, ccn="485001")
    assert (rating.quality_score, rating.quality) == (93.79, 4)  # 80 / 116 x 136


@pytest.mark.parametrize(
    ("name", "cases", "counts"),
    [("ls_uti", 30, True), ("ls_uti", 29, False), ("ss_pain", 20, True), ("ss_pain", 19, False)],
)
def test_three_quarters_must_hold_30_long_stay_or_20_short_stay_cases(rate, name, cases, counts):
    samples = [{"value": 90, "denominator": n} for n in (500, 10, cases - 15, 5)]
    refresh = measures(LONG + SHORT) | {"quarters": {name: samples}}
    # Left out, it cannot be imputed either, and the rest are rescaled to a full score.
    assert rate(OPENED, refresh).quality_score == (136 - 12 if counts else 136)


def test_state_quintiles_are_reset_each_quarter(tmp_path):
    homes = [f"53500{n}" for n in range(1, 6)]
    events = [
        e
        for n, ccn in enumerate(homes, 1)
        for e in (facility(ccn, DAY), measures(LONG + SHORT, ccn=ccn, ls_adl=n))
    ]
    ledger = ledger_of(tmp_path, *events, measures([], day="2009-02-01", ls_adl=9))

    def points(month):
        return [20 - (136 - r.quality_score) for r in ledger.ratings(month)]

    assert points("2008-12") == [20] * 5  # all below Table A5's first cut
    assert points("2009-01") == [20, 15, 10, 5, 0]  # cuts at 1.5, 2.5, 3.5 and 4.5
    assert points("2009-03") == [0, 15, 10, 5, 0]
    assert points("2009-04") == [0, 20, 15, 10, 5]


def test_a_rescaled_score_is_not_rounded_up_to_a_star(tmp_path):
    # 36 of 100 long-stay points are 48.96 of 136, short of Table A7's 49.
    refresh = measures(LONG, 50, ls_uti=0, ls_pain=0, ls_catheter=0)
    sheet = ledger_of(tmp_path, OPENED, refresh).show(HOME)
    assert (sheet.quality.score, sheet.rating.quality) == (Decimal("48.96"), 1)


def test_special_focus_caps_the_overall_rating_at_three(rate):
    entered = event("special_focus", DAY, status="entered")
    assert rate(*wyoming([4]), entered, NATION, oscar(1, 5)).stars == (3, 5, 5, None)


def test_months_between_the_editions_are_refused_but_their_events_are_kept(tmp_path, fivestar):
    ledger = ledger_of(tmp_path, *CLEAN, survey("2011-05-01", *worth(8)), survey("2019-09-01"))
    assert ledger.show(HOME, "2010-12").rating.inspection_score == 0
    assert ledger.show(HOME, "2019-10").rating.inspection_score == 2.667
    for month in ("2008-11", "2011-01", "2012-03"):
        with pytest.raises(Refused, match="2008-12 to 2010-12 and 2012-04 onward"):
            ledger.ratings(month)
    assert fivestar("rules", "2011-06").code == 1
    assert ledger.verify().ok


def test_what_was_known_before_the_first_release_is_rated_in_it(tmp_path):
    ledger = ledger_of(
        tmp_path, *state_of([24], dates=("2007-03-01", "2008-03-01"), opened="2008-01-01")
    )
    assert [(r.refresh, r.inspection) for r in ledger.ratings()] == [("2008-12", 5)]
