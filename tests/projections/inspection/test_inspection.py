"""The health inspection rules of the October 2022 guide, and their later changes."""

from decimal import Decimal

import pytest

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

CLEAN = [facility(date="2022-01-01"), survey("2021-01-10"), survey("2021-12-10")]
THREE_CLEAN = [*CLEAN, survey("2020-01-10")]


@pytest.fixture
def score(tmp_path):
    ledgers = iter(range(99))

    def of(month, *events, base=CLEAN):
        ledger = ledger_of(tmp_path, *base, *events, name=f"{next(ledgers)}.db")
        return ledger.show(HOME, month).rating.inspection_score

    return of


def test_table_1(tmp_path):
    plain = dict(zip("ABCDEFGHIJKL", [0, 0, 0, 4, 8, 16, 20, 35, 45, 50, 100, 150], strict=True))
    substandard = plain | {"F": 20, "H": 40, "I": 50, "J": 75, "K": 125, "L": 175}
    past = substandard | {"J": 20, "K": 20, "L": 20}
    days = {letter: f"2025-03-{n + 1:02}" for n, letter in enumerate(plain)}
    visits = [
        complaint(
            day,
            f"F880 {s}",
            f"F689 {s}",
            {"tag": "F684", "severity": s, "past_noncompliance": True},
        )
        for s, day in days.items()
    ]
    lines = ledger_of(tmp_path, *CLEAN, *visits).show(HOME).inspection.lines
    for tag, expected in (("F880", plain), ("F689", substandard), ("F684", past)):
        assert {line.severity: line.points for line in lines if line.tag == tag} == expected


def test_waived_citations_and_two_tags_are_not_scored(score):
    waived = {"tag": "F912", "severity": "E", "waived": True}
    assert score("2025-08", survey("2025-06-01", "F731 F", "F884 F", waived, "F880 D")) == 4 * 3 / 4


def test_weights(score):
    surveys = [
        survey(f"{year}-05-01", *worth(points))
        for year, points in ((2022, 12), (2023, 24), (2024, 48))
    ]
    assert score("2025-06", *surveys) == 48 / 2 + 24 / 3 + 12 / 6
    assert score("2025-07", *surveys) == 48 * 3 / 4 + 24 / 4
    two = [facility(), *surveys[1:]]
    assert score("2025-06", base=two) == pytest.approx(48 * 0.6 + 24 * 0.4)


@pytest.mark.parametrize("kind", ["complaint", "infection_control"])
def test_ageing_is_by_whole_months(tmp_path, kind):
    ledger = ledger_of(tmp_path, *THREE_CLEAN, survey("2022-03-01", *worth(24), kind=kind))
    expected = {"2023-03": 12, "2023-04": 8, "2024-03": 8, "2024-04": 4, "2025-03": 4, "2025-04": 0}
    assert {
        month: ledger.show(HOME, month).rating.inspection_score for month in expected
    } == expected
    (cause,) = causes(ledger, "2023-04")
    assert (cause.kind, cause.points) == ("ageing", 8 - 12)


def test_with_two_surveys_there_is_no_third_year(score):
    assert score("2024-06", complaint("2022-03-01", *worth(24))) == 0
    assert score("2024-02", complaint("2022-03-01", *worth(24))) == pytest.approx(24 * 0.4)


@pytest.mark.parametrize(("number", "extra"), [(1, 0), (2, 48), (3, 67), (4, 81), (5, 81)])
def test_revisits_add_a_share_of_the_whole_cycle(score, number, extra):
    # 20 + 75 = 95 points: half is 47.5, 70% is 66.5 and 85% is 80.75, each rounding up.
    found = [survey("2025-05-01", "F880 G"), complaint("2025-07-01", "F689 J")]
    revisit = about("revisit", "2025-07-20", "2025-05-01", number=number)
    assert score("2025-08", *found, revisit) == (95 + extra) * 3 / 4


@pytest.mark.parametrize(
    ("day", "letter", "points"),
    [
        ("2025-05-31", "D", 8),
        ("2025-05-31", "G", 20),
        ("2025-05-01", "G", 20),
        ("2025-06-01", "G", 28),
        ("2025-04-30", "G", 28),
    ],
)
def test_a_complaint_within_15_days_counts_once_at_the_higher_letter(score, day, letter, points):
    both = [survey("2025-05-16", "F880 E"), complaint(day, f"F880 {letter}")]
    assert score("2025-08", *both) == points * 3 / 4


def test_the_merged_citation_stays_in_the_standard_surveys_cycle(score):
    both = [survey("2024-05-16", "F880 E"), complaint("2024-05-20", "F880 G")]
    assert score("2025-08", *both) == 20 * 3 / 4


def test_a_merged_citation_moves_with_its_standard_survey_and_does_not_age(tmp_path):
    both = [survey("2025-07-16", "F880 E"), complaint("2025-07-20", "F880 G")]
    found = causes(ledger_of(tmp_path, *CLEAN, *both, survey("2025-11-10")), "2025-12")
    assert [(cause.kind, cause.points) for cause in found] == [("survey", 0), ("duplicate", -10)]


def test_infection_control_citations_all_count_and_displace_their_twins(score):
    focused = [
        survey(day, "F880 D", kind="infection_control") for day in ("2025-05-10", "2025-05-12")
    ]
    others = [survey("2025-05-16", "F880 G", "F812 E"), complaint("2025-05-01", "F880 G")]
    assert score("2025-08", *focused, *others) == (4 + 4 + 8) * 3 / 4


def test_two_complaints_are_not_merged(score):
    assert (
        score("2025-08", complaint("2025-05-10", "F880 D"), complaint("2025-05-12", "F880 D")) == 6
    )


def test_a_citation_of_both_kinds_is_a_complaint_once_its_survey_drops_out(score):
    both = {"tag": "F880", "severity": "G", "also_complaint": True}
    later = [survey("2024-06-01"), survey("2025-06-01")]
    assert score("2025-08", survey("2023-06-01", both, "F812 G"), *later) == 20 / 4


def test_disputed_citations_score_nothing_from_january_2023(tmp_path):
    dispute = about("dispute", "2022-10-20", "2022-10-10", tag="F880", process="IIDR")
    upheld = about("idr_outcome", "2023-02-20", "2022-10-10", tag="F880", outcome="upheld")
    ledger = ledger_of(tmp_path, *THREE_CLEAN, complaint("2022-10-10", "F880 G"), dispute, upheld)
    scores = [
        ledger.show(HOME, m).rating.inspection_score for m in ("2022-12", "2023-01", "2023-03")
    ]
    assert scores == [10, 0, 10]
    assert [cause.kind for cause in causes(ledger, "2023-01")] == ["method"]
    assert "IDR upheld F880" in causes(ledger, "2023-03")[0].text


def test_cut_points_are_sas_percentiles_and_a_tie_gets_the_better_star(tmp_path):
    ledger = ledger_of(tmp_path, *state_of(range(4, 41, 4)))
    # Of ten: the mean of the 1st and 2nd, the 4th, the 6th, and the mean of the 8th and 9th.
    assert ledger.show(HOME).cut_points.limits == (6, 16, 24, 34)
    assert [r.inspection for r in ledger.ratings()] == [5, 4, 4, 4, 3, 3, 2, 2, 1, 1]


def test_a_state_of_four_takes_the_nations_cut_points(tmp_path):
    ledger = ledger_of(
        tmp_path, *state_of([20, 24, 36, 40]), *state_of([4, 8, 12, 16, 28, 32], "415")
    )
    for small in (ledger.show(HOME).cut_points, ledger.show(HOME, restate=True).cut_points):
        assert (small.basis, small.homes, small.limits) == ("national", 10, (6, 16, 24, 34))
    assert ledger.show("415001").cut_points.basis == "state"


def test_too_few_homes_give_a_score_but_no_star(tmp_path, fivestar):
    (rating, _) = ledger_of(tmp_path, *state_of([8, 12])).ratings()
    assert (rating.inspection_score, rating.inspection, rating.overall) == (8, None, None)
    assert "too few homes to set cut points" in fivestar("show", HOME).text


def test_special_focus_homes_are_unrated_but_stay_in_the_distribution(tmp_path):
    entered = event("special_focus", "2024-05-10", "535010", status="entered")
    left = event("special_focus", "2024-09-10", "535010", status="exited")
    ledger = ledger_of(tmp_path, *state_of(range(4, 41, 4)), entered, left)
    sheet = ledger.show("535010", "2024-06")
    assert (sheet.rating.stars, sheet.rating.inspection_score) == ((None,) * 4, 40)
    assert sheet.cut_points.homes == 10
    assert ledger.show("535010", "2024-10").rating.overall == 1
    assert causes(ledger, "2024-06", "overall", "535010")[0].kind == "special_focus"


def test_one_standard_survey_is_too_new_for_any_rating(tmp_path):
    hours = {"rn": 1.3, "total": 5.1, "weekend": 4.5}
    staffed = event("staffing_hours", "2025-01-01", reported=hours, adjusted=hours)
    (rating,) = ledger_of(tmp_path, facility(), survey("2024-06-01"), staffed).ratings()
    assert (rating.stars, rating.unrated, rating.rn_hprd) == ((None,) * 4, "too_new", 1.3)


@pytest.mark.parametrize(
    ("events", "icon"),
    [
        ([survey("2024-03-01", "F600 G")], True),
        ([survey("2024-03-01", "F600 F")], False),
        (
            [
                survey("2024-03-01", "F600 G"),
                survey("2024-03-09", "F600 D", kind="infection_control"),
            ],
            True,
        ),
        (
            [
                survey("2024-09-01", "F600 D"),
                complaint("2024-09-09", "F600 G"),
                survey("2025-06-01"),
            ],
            True,
        ),
        (
            [
                survey("2024-09-01", "F600 D"),
                complaint("2024-09-09", "F600 D"),
                survey("2025-06-01"),
            ],
            False,
        ),
        ([survey("2024-03-01", "F689 G")], False),
        ([complaint("2024-08-01", "F603 G")], True),
        ([complaint("2024-07-31", "F603 G")], False),
        ([survey("2024-03-01", "F600 G"), survey("2025-03-01")], False),
        ([survey("2024-03-01", "F602 D"), survey("2025-03-01", "F600 D")], True),
        ([survey("2024-03-01", "F602 C"), survey("2025-03-01", "F600 D")], False),
        ([complaint("2023-08-01", "F600 D"), complaint("2025-03-01", "F600 D")], True),
        ([complaint("2023-07-31", "F600 D"), complaint("2025-03-01", "F600 D")], False),
        (
            [
                survey("2024-03-01", "F600 D", kind="infection_control"),
                complaint("2025-03-01", "F600 D"),
            ],
            False,
        ),
        ([survey("2024-03-01", {"tag": "F600", "severity": "D", "also_complaint": True})], False),
    ],
)
def test_abuse_icon(tmp_path, events, icon):
    assert ledger_of(tmp_path, *CLEAN, *events).show(HOME, "2025-08").rating.abuse_icon is icon


def test_the_abuse_icon_caps_the_star_until_it_lifts(tmp_path):
    ledger = ledger_of(
        tmp_path, *state_of([0, *range(40, 76, 4)]), complaint("2025-08-10", "F600 G")
    )
    assert ledger.show(HOME, "2025-09").rating.inspection == 2
    lifted = ledger.forecast(HOME).moments[0]
    assert (lifted.refresh, lifted.rating.abuse_icon, lifted.rating.inspection) == (
        "2026-09",
        False,
        5,
    )
    assert "abuse icon is lifted" in causes(ledger, "2026-09")[-1].text


def test_a_months_causes_sum_though_each_is_rounded(tmp_path):
    events = [
        survey("2022-05-01", "F880 D"),
        survey("2023-05-01", "F880 D"),
        complaint("2023-05-20", "F812 D"),
        survey("2024-05-10", "F880 D"),
    ]
    found = causes(ledger_of(tmp_path, *THREE_CLEAN, *events), "2024-06")
    # From 4/2 + 4/3 + 4/2 to 4/2 + 4/3 + 4/6 + 4/3: the same, by four moves.
    assert found == []
    found = causes(
        ledger_of(tmp_path, *THREE_CLEAN, *events[:3], survey("2024-05-10", "F880 E"), name="b.db"),
        "2024-06",
    )
    assert sorted(cause.kind for cause in found) == ["ageing", "displaced", "displaced", "survey"]
    assert sum(cause.points for cause in found) == Decimal("7.333") - Decimal("5.333")


def test_the_2020_freeze_and_the_start_of_infection_control_scoring(tmp_path):
    base = [facility(date="2019-10-01"), *(survey(f"{year}-05-01") for year in (2017, 2018, 2019))]
    events = [
        complaint("2019-06-10", *worth(12)),
        complaint("2020-03-03", "F880 E"),
        complaint("2020-03-04", "F880 G"),
        survey("2020-02-01", "F812 F", kind="infection_control"),
    ]
    ledger = ledger_of(tmp_path, *base, *events)
    scores = [
        ledger.show(HOME, m).rating.inspection_score
        for m in ("2020-03", "2020-04", "2020-12", "2021-01")
    ]
    assert scores == [12 / 2, (12 + 8) / 2, (12 + 8) / 2, 12 / 3 + (8 + 20 + 16) / 2]
