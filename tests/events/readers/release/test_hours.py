"""Staffing hours and turnover in ProviderInfo. The footnotes are the data dictionaries'."""

from decimal import Decimal

import pytest

from fivestar.events.staffing import Hours, StaffingHours, Turnover
from support.releases import PER_DAY
from support.snapshots import OCTOBER, A, B, averages, fact, listed, read_rows, refusal

RN, TOTAL = (f"Reported {staff} {PER_DAY}" for staff in ("RN", "Total Nurse"))
ADJUSTED_RN, ADJUSTED_TOTAL = (f"Adjusted {staff} {PER_DAY}" for staff in ("RN", "Total Nurse"))
NURSES, RNS = "Total nursing staff turnover", "Registered Nurse turnover"
LEFT = "Number of administrators who have left the nursing home"
NOTES = (f"{NURSES} footnote", f"{RNS} footnote", "Administrator turnover footnote")


def hours(cells):
    return fact(read_rows(listed() | cells), "hours").get(A)


def turnover(cells):
    return fact(read_rows(listed() | cells), "turnover").get(A)


def test_every_column_of_hours():
    titles = [
        *(RN, TOTAL, "Total number of nurse staff hours per resident per day on the weekend"),
        *(
            f"{kind} {staff} {PER_DAY}"
            for kind in ("Case-Mix", "Adjusted")
            for staff in ("RN", "Total Nurse", "Weekend Total Nurse")
        ),
    ]
    cells = {title: n for n, title in enumerate(titles, 1)}
    assert hours(cells | {f"Reported Nurse Aide {PER_DAY}": "0.12345"}) == StaffingHours(
        **OCTOBER,
        ccn=A,
        reported=Hours(rn=1, total=2, weekend=3),
        case_mix=Hours(4, 5, 6),
        adjusted=Hours(7, 8, 9),
        aide=Decimal("0.12345"),
    )


def test_a_file_gives_hours_if_it_has_either_total():
    assert hours({TOTAL: ""}) == StaffingHours(**OCTOBER, ccn=A)
    assert hours({ADJUSTED_TOTAL: 4}) == StaffingHours(**OCTOBER, ccn=A, adjusted=Hours(total=4))
    assert hours({RN: 1}) is None


@pytest.mark.parametrize(
    ("on_rating", "on_hours", "excluded", "one_star"),
    [
        ("2", "", True, None),
        ("", "6", True, None),
        ("6", "2", False, None),
        ("23", "", False, "no_submission"),
        ("", "23", False, "no_submission"),
        ("24", "25", False, "no_rn"),
        ("1, 25", "", False, "audit"),
        ("12", "6", True, "unstated"),
        # Until April 2019, a footnote was a sentence.
        ("Not enough data available to calculate a star rating.", "", True, None),
        ("", "Submitted data that didn't meet the criteria required", True, None),
        ("Reported a high number of days without a Registered Nurse", "", False, "unstated"),
        ("Newly certified nursing home with less than 12-15 months of data", "", False, None),
    ],
)
def test_footnotes_take_the_rating_away_or_make_it_one_star(
    on_rating, on_hours, excluded, one_star
):
    notes = {"Staffing Rating Footnote": on_rating, "Reported Staffing Footnote": on_hours}
    expected = StaffingHours(**OCTOBER, ccn=A, excluded=excluded, one_star=one_star)
    assert hours({TOTAL: ""} | notes) == expected


@pytest.mark.parametrize(("rn", "total"), [(3, 3), (3, None), (None, 0)])
def test_rn_hours_that_can_be(rn, total):
    assert hours({RN: rn, TOTAL: total}).reported == Hours(rn, total)


def test_adjusted_hours_may_cross_where_most_nurses_are_rns():
    assert hours({RN: 2.1, TOTAL: 4, ADJUSTED_RN: 4, ADJUSTED_TOTAL: 3}).adjusted == Hours(4, 3)


@pytest.mark.parametrize("reported", [(2, 4), ("", 4), (2, ""), ("", "")])
def test_otherwise_adjusted_rn_hours_are_within_the_total(reported):
    usual = listed(A) | {RN: 3, TOTAL: 4}
    crossed = {RN: reported[0], TOTAL: reported[1], ADJUSTED_RN: 3.1, ADJUSTED_TOTAL: 3}
    cause = f"a.csv, line 3: {ADJUSTED_RN}: 3.1 is above the total, 3"
    assert refusal(read_rows, usual, listed(B) | crossed) == cause


@pytest.mark.parametrize("start", [listed(), averages()], ids=["a home's", "a state's"])
@pytest.mark.parametrize(
    ("rn", "total", "cause"),
    [
        (3.1, 3, "3.1 is above the total, 3"),
        (0.1, 0, "0.1 is above the total, 0"),
        ("NaN ", 3, "'NaN ' is not a number: leave the cell blank if there is none"),
        ("many", 3, "'many' is not a number"),
    ],
)
def test_hours_that_cannot_be(start, rn, total, cause):
    assert refusal(read_rows, start | {RN: rn, TOTAL: total}) == f"a.csv, line 2: {RN}: {cause}"


def test_turnover_needs_no_footnote_where_it_is_given():
    cells = {NURSES: "100", RNS: "0", LEFT: "2"} | dict.fromkeys(NOTES, 26)
    assert turnover(cells) == Turnover(**OCTOBER, ccn=A, total=100, rn=0, administrators=2)


def test_the_footnote_says_why_turnover_is_missing():
    blank = dict.fromkeys((NURSES, RNS, LEFT), "")
    assert turnover(blank | dict(zip(NOTES, (26, "6, 27", 6), strict=True))) == Turnover(
        **OCTOBER, ccn=A, total_gap="invalid", rn_gap="too_few", administrators_gap="unstated"
    )
    assert turnover(blank | dict.fromkeys(NOTES, 27)).administrators_gap == "too_few"


@pytest.mark.parametrize(
    ("title", "gap"), [(NURSES, "total_gap"), (RNS, "rn_gap"), (LEFT, "administrators_gap")]
)
def test_a_column_that_the_file_lacks_is_no_gap(title, gap):
    assert turnover({title: ""}) == Turnover(**OCTOBER, ccn=A, **{gap: "unstated"})


@pytest.mark.parametrize(
    ("title", "cell", "cause"),
    [
        (NURSES, "100.1", "100.1 is above 100"),
        (RNS, "500%", "500 is above 100"),
        (LEFT, "0.5", "'0.5' is not a whole number"),
    ],
)
def test_turnover_that_cannot_be(title, cell, cause):
    assert refusal(turnover, {title: cell}) == f"a.csv, line 2: {title}: {cause}"
