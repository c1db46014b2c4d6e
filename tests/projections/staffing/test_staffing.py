"""The forecast and the causes of a staffing rating. Its rules are in tests/cases."""

import pytest

from support.events import HOME, causes, event, facility, ledger_of


@pytest.mark.parametrize(("more", "lifts"), [({}, "2025-12"), ({"months": 6}, "2026-03")])
def test_a_failed_audit_gives_one_star_and_lifts_by_itself(tmp_path, more, lifts):
    hours = {"rn": 1.3, "total": 5.1, "weekend": 4.5}
    ledger = ledger_of(
        tmp_path,
        facility(),
        event("staffing_hours", "2025-07-01", reported=hours, adjusted=hours),
        event("turnover", "2025-07-01", total=20, rn=10, administrators=0),
        event("audit", "2025-08-15", kind="pbj", outcome="unanswered", **more),
    )
    assert [ledger.show(HOME, m).rating.staffing for m in ("2025-08", "2025-09")] == [5, 1]
    (moment,) = ledger.forecast(HOME).moments
    assert (moment.refresh, moment.rating.staffing) == (lifts, 5)
    assert causes(ledger, lifts, "staffing")[0].kind == "exception"
