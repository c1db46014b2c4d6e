"""A filed report survives an edit of the shipped rules, and an upgrade tells what it moved."""

import re
import sqlite3
from contextlib import closing

import pytest

from fivestar.ledger import Refused
from fivestar.ledger.store import rulebooks
from fivestar.projections.rules import rules_digest, shipped_texts
from support.events import HOME, event, ledger_of, state_of

# 1.3, 5.1 and 4.5 hours earn the most points, which rescale to 380: five stars.
HOURS = {"rn": 1.3, "total": 5.1, "weekend": 4.5}


@pytest.fixture
def ledger(tmp_path):
    staffed = event("staffing_hours", "2024-01-01", reported=HOURS, adjusted=HOURS)
    turnover = event("turnover", "2024-01-01", total=10, rn=10, administrators=0)
    return ledger_of(tmp_path, *state_of(range(4, 25, 4)), staffed, turnover)


@pytest.fixture
def next_release():
    """In which 380 points earn four staffing stars."""
    texts = shipped_texts()
    was = texts["staffing"]

    def upgrade():
        texts["staffing"], count = re.subn(r"319\],(\s*)\[5, 320, 380", r"380],\1[5, 381, 381", was)
        assert count
        rules_digest.cache_clear()

    yield upgrade
    texts["staffing"] = was
    rules_digest.cache_clear()


def test_a_reports_command_gives_the_same_page_under_later_rules(ledger, next_release, fivestar):
    page = fivestar("report", HOME, "-o", "-").out
    command = re.search(r'id="command">fivestar (.*?)<', page)[1].split()
    assert fivestar("--version").out.strip() in page
    next_release()
    assert ledger.ratings()[0].staffing == 4
    assert fivestar(*command, "-o", "-").out == page


def test_an_upgrade_tells_once_what_it_moved(ledger, next_release, caplog):
    next_release()
    ledger.ratings()
    assert ledger.verify().ok
    (notice,) = caplog.messages
    assert "1 past rating in this ledger: 1 home, in 2024-01 (535001)" in notice
    assert notice.endswith("the upgrade changes staffing.stars.")
    ledger.replay(log_head=ledger.head())
    assert "Only a report's --pin fixes the rules" in caplog.messages[-1]


def test_without_its_rules_a_pin_fails_and_says_what_differs(ledger, next_release):
    pin = ledger.report(HOME).pin
    next_release()
    with closing(sqlite3.connect(ledger.path)) as db, db:
        db.execute("UPDATE rules SET toml = toml || '# edited'")
    with pytest.raises(Refused, match=r"staffing figures\. The report's rules .* does not hold"):
        ledger.report(HOME, pin=pin)


def test_a_pin_finds_other_figures_under_the_same_rules(ledger):
    with pytest.raises(Refused, match="The rules are the report's own"):
        ledger.report("535002", pin=ledger.report(HOME).pin)
    with pytest.raises(Refused, match="is not a pin"):
        ledger.report(HOME, pin="abc")


def test_a_ledger_that_kept_only_a_digest_is_told_too(ledger, next_release, caplog):
    with closing(sqlite3.connect(ledger.path)) as db, db:
        version = f"1:{rulebooks.first_release()['digest']}"
        db.execute("UPDATE meta SET value = ? WHERE key = 'version'", [version])
        db.executescript("DROP TABLE rules; DROP TABLE folds; DROP TABLE ingests")
    next_release()
    assert [ledger.verify().ok for _ in range(2)] == [True, True]
    (notice,) = caplog.messages
    assert "staffing.stars" in notice


@pytest.mark.parametrize("writable", [True, False])
def test_forged_stars_do_not_pass_as_the_first_releases(ledger, monkeypatch, writable):
    with closing(sqlite3.connect(ledger.path)) as db, db:
        version = f"1:{rulebooks.first_release()['digest']}"
        db.execute("UPDATE meta SET value = ? WHERE key = 'version'", [version])
        db.execute("UPDATE ratings SET staffing = 1 WHERE ccn = ?", [HOME])
    monkeypatch.setattr("fivestar.ledger.store.file._is_writable", lambda path: writable)
    assert f"the stars of {HOME} in 2024-01 do not follow" in ledger.verify().problem


def test_a_read_only_ledger_says_that_its_stored_stars_may_differ(
    ledger, next_release, caplog, monkeypatch
):
    next_release()
    monkeypatch.setattr("fivestar.ledger.store.file._is_writable", lambda path: False)
    assert [ledger.ratings()[0].staffing for _ in range(2)] == [4, 4]
    (notice,) = caplog.messages
    assert "read-only). Answers come from its log" in notice
    assert (ledger.verify().ok, ledger.verify().tables_checked) == (True, False)
