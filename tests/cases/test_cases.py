"""Runs every rule case in the folders beside this file. docs/testing.md says how to add one."""

import pytest

from support.cases import differences, read_cases

CASES = [pytest.param(case, id=name) for name, case in read_cases()]


@pytest.mark.parametrize("case", CASES)
def test_case(case, tmp_path):
    wrong = list(differences(case, tmp_path))
    assert not wrong, "\n".join([f"by {case['guide']}:", *wrong])


@pytest.mark.parametrize(
    "wrong",
    [
        {"expect": {"state": "RI"}},
        {"expect": {"abuse_icon": 0}},
        {"expect": {"refused": "any words"}},
        {"table": "as_of | state \n 2025-01 | WY \n 2025-01 | RI"},
    ],
)
def test_a_wrong_expectation_is_noticed(wrong, tmp_path):
    case = {"events": [{"type": "facility", "date": "2025-01-01"}], **wrong}
    assert len(list(differences(case, tmp_path))) == 1
