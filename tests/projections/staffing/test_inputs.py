"""What the inputs of a staffing score say of themselves."""

import pytest

from fivestar.projections.staffing.filings import Filed
from fivestar.projections.staffing.inputs import Counted, StaffingInputs
from support.staffing import payroll


def test_empty_inputs_claim_nothing():
    assert StaffingInputs()._asdict() == {
        **dict.fromkeys(["hours", "turnover", "national", "audit_lifts", "filed", "counted"]),
        **dict.fromkeys(["notes", "hours_events", "turnover_events", "audit_events"], ()),
        **dict.fromkeys(["old_case_mix", "thin_case_mix", "old_turnover"], False),
        **dict.fromkeys(["case_mix_from", "turnover_from"], ""),
        "uncounted": (),
    }
    assert Counted("2025Q1") == ("2025Q1", None, (), ())


def test_the_events_are_those_of_hours_turnover_and_audits():
    inputs = StaffingInputs(hours_events=(5, 2), turnover_events=(3,), audit_events=(1,))
    assert inputs.events == (5, 2, 3, 1)


@pytest.mark.parametrize(
    ("given", "provisional", "unbounded", "from_submissions"),
    [
        ({}, False, False, False),
        ({"filed": Filed("2025Q1")}, False, False, True),
        ({"filed": Filed("2025Q1", provisional=True)}, True, True, True),
        ({"old_case_mix": True}, False, True, False),
        ({"thin_case_mix": True}, False, True, False),
        ({"old_turnover": True}, False, False, False),  # its points have a least and a most
        ({"counted": Counted("2025Q1")}, False, False, True),
        ({"uncounted": (payroll("2025Q1"),)}, False, False, True),
    ],
)
def test_what_the_inputs_rest_on(given, provisional, unbounded, from_submissions):
    inputs = StaffingInputs(**given)
    assert inputs.provisional is provisional
    assert inputs.unbounded is unbounded
    assert inputs.from_submissions is from_submissions
