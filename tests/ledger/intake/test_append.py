"""Events made in Python get the checks that files get."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from fivestar.events.base import Draft, Origin
from fivestar.events.bookkeeping import Retraction, Superseded
from fivestar.events.inspection import Citation, Survey
from fivestar.events.staffing import Hours, StaffingHours
from fivestar.ledger import Refused
from fivestar.ledger.store import file as store
from fivestar.ledger.store.log import Log
from support.events import HOME, complaint, ledger_of, state_of, write

DAY, SCRIPT = date(2025, 10, 10), Origin("a script")


@pytest.fixture
def ledger(tmp_path):
    return ledger_of(tmp_path, *state_of([4]))


def survey(**fields):
    return Draft(Survey(**{"ccn": HOME, "date": DAY, "kind": "complaint"} | fields), SCRIPT)


def test_spellings_are_read_as_in_a_file(ledger, tmp_path):
    cited, noon = [Citation("F0689", "j")], datetime(2025, 10, 10, 12)
    assert ledger.append([survey(kind="Complaint", citations=cited, date=noon)]).appended == 1
    assert ledger.ingest(write(tmp_path, [complaint("2025-10-10", "F689 J")])).appended == 0
    assert ledger.verify().ok


@pytest.mark.parametrize(
    ("draft", "cause"),
    [
        (survey(kind="monthly"), "kind: 'monthly' is not one of"),
        (survey(citations=(Citation("F689", "Z"),)), "severity"),
        (survey(citations=(Citation("F689", "D"),) * 100_000), "at most 500 citations"),
        (survey(date=None), '"date" is missing'),
        (survey(corrects=10**30), "too large"),
        (survey(origin="release"), 'origin is "user"'),
        (survey().event, "is not a Draft"),
        (Draft({"type": "survey"}, SCRIPT), "is not an event"),
        (Draft(Superseded(date=DAY, events=(1,)), SCRIPT), "by fivestar alone"),
        (Draft(StaffingHours(ccn=HOME, date=DAY, reported=Hours(Decimal(-1))), SCRIPT), "negative"),
    ],
)
def test_a_slip_is_refused_with_its_cause(ledger, draft, cause):
    head = ledger.head()
    with pytest.raises(Refused, match=cause):
        ledger.append([draft])
    assert ledger.head() == head


@pytest.mark.parametrize("stale", [False, True])
def test_an_event_that_cannot_be_read_is_mended_by_a_retraction(ledger, stale):
    with store.writing(ledger.path) as db:
        Log(db).append([survey(kind="Complaint")])  # as fivestar 0.1 did
        db.execute("UPDATE meta SET value = '0:' WHERE key = 'version' AND ?", [stale])
    assert "event 4 is as it was written, but cannot be read" in ledger.verify().problem
    ledger.append([Draft(Retraction(date=DAY, event=4), SCRIPT)])
    assert (ledger.verify().ok, ledger.show(HOME, "2025-12").rating.inspection_score) == (True, 4)


def test_a_sheet_has_the_same_limit_on_citations(ledger, tmp_path):
    rows = "".join(f"{HOME},2025-10-10,complaint,F{100 + n},D\n" for n in range(600))
    (tmp_path / "long.csv").write_text(f"ccn,date,kind,tag,severity\n{rows}")
    with pytest.raises(Refused, match="line 502: a survey has at most 500"):
        ledger.ingest(tmp_path / "long.csv")
