"""One measure's value. October 2022 takes four quarters, and 20 cases; 2008 three, and 30 or 20."""

from decimal import Decimal

import pytest

from fivestar.projections.quality.readings import Reading, read
from support.quality import edition, preview, refresh, sample, sources


def reading(*entries, name="ls_falls", stay="long_stay", month="2022-10"):
    return read(sources(*entries), name, stay, edition(month).quality)


def raw(*samples, code="410", **more):
    return refresh(seq=7, quarters={code: samples}, **more)


def test_a_measure_that_was_never_given_has_no_reading():
    assert reading(refresh({"401": 5})) is None


@pytest.mark.parametrize("code", ["410", "ls_falls"])
@pytest.mark.parametrize(("value", "adequate"), [(3, True), (0, True), (None, False)])
def test_a_final_value_had_enough_cases_if_it_was_published(code, value, adequate):
    assert reading(refresh({code: value}, 7)) == Reading(value, adequate, None, 7, None)


@pytest.mark.parametrize(("old", "new"), [("419", "481"), ("481", "ls_antipsychotic")])
def test_of_two_codes_for_a_measure_the_later_known_counts_and_then_the_later_entered(old, new):
    def value(*entries):
        return reading(*entries, name="ls_antipsychotic").value

    assert value(refresh({old: 1}, 2, "2022-09-01"), refresh({new: 2}, 1)) == 2
    assert value(refresh({old: 1}, 1), refresh({new: 2}, 2, "2022-09-01")) == 1
    assert value(refresh({old: 1}, 1), refresh({new: 2}, 2)) == 2
    assert value(refresh({old: 1}, 2), refresh({new: 2}, 1)) == 1


def test_in_one_event_the_name_beats_a_code():
    assert reading(refresh({"410": 1, "ls_falls": 2})).value == 2


def test_the_latest_quarters_are_weighted_by_their_cases():
    given = raw(sample(90, 50), sample(1, 10), sample(9, 10), sample(0, 20), sample(5, 40))
    assert reading(given) == Reading(Decimal(10 + 90 + 0 + 200) / 80, True, 80, 7)


def test_2008_took_three_quarters():
    given = raw(sample(90, 50), sample(9, 10), sample(None, 0), sample(5, 30), code="ls_uti")
    assert reading(given, name="ls_uti", month="2008-12") == Reading(6, True, 40, 7)  # 240 / 40


@pytest.mark.parametrize(
    ("name", "stay", "needed"), [("ls_pain", "long_stay", 30), ("ss_pain", "short_stay", 20)]
)
def test_each_kind_of_stay_needs_its_own_number_of_cases(name, stay, needed):
    for cases, adequate in (needed, True), (needed - 1, False):
        found = reading(raw(sample(4, cases), code=name), name=name, stay=stay, month="2008-12")
        assert found == Reading(4, adequate, cases, 7)


def test_quarters_with_no_cases_give_no_value():
    assert reading(raw(sample(None, 0))) == Reading(None, False, 0, 7)


def test_a_preview_has_a_range():
    assert reading(preview("410", 3, 1, 6, seq=7)) == Reading(3, True, None, 7, (1, 6))


def test_a_preview_needs_twenty_cases_and_a_quarter_given_again_counts_once():
    given = raw(sample(3, 30, "2022Q1"), sample(3, 19, "2022Q1"), preview=True)
    assert reading(given) == Reading(None, False, None, 7)


def test_a_measure_that_cms_has_published_is_previewed_from_any_number_of_cases():
    cms = {"values": {"410": 3}, "scores": {"410": (3, 3, 3, 3)}, "through": "2021Q4"}
    given = raw(sample(3, 1, "2022Q1"), preview=True, **cms)
    assert reading(given) == Reading(3, True, None, 7, (3, 3))
