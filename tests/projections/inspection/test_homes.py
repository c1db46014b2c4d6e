"""Telling a whole state from part of one."""

import pytest

from fivestar.events.states import STATE_NAMES
from fivestar.projections.inspection.homes import HOMES, IN_THE_NATION, is_part


def test_every_state_has_a_count_but_three_territories_with_no_home():
    assert HOMES.keys() == STATE_NAMES.keys() - {"AS", "MP", "VI"}


def test_the_states_add_up_to_the_nation_of_june_2026():
    assert IN_THE_NATION == 14_695


@pytest.mark.parametrize(("count", "part"), [(88, False), (87, True)])
def test_a_whole_state_may_lack_a_tenth_and_two(count, part):
    assert is_part(count, 100) is part
