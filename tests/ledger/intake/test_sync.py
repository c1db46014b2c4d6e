import random
import subprocess
import sys

import pytest

from fivestar.events.errors import Refused
from fivestar.ledger import Ledger
from support.cms import LIST, Cms, daily_rows, tables, zipped
from support.loopback import Site
from support.releases import homes

BULK = {"dictionary.pdf": b"%PDF" + random.Random(1).randbytes(60_000)}
ZIPS = {  # the day of each zip, its month, and the letter of 535001's complaint
    "2025-07-30": ("2025-07", "D"),
    "2025-10-29": ("2025-10", "J"),
    "2025-11-06": ("2025-10", "E"),
    "2025-12-27": ("2025-11", "G"),
}


def listed(letter):
    wyoming = homes()
    wyoming[0].citations.append(("2025-05-05", "NYN", 689, letter))
    return wyoming + homes(5, "275", state="MT")


@pytest.fixture
def cms(site, tmp_path):
    cms = Cms(site, tmp_path)
    cms.paths = [
        cms.publish(day, tables(tmp_path, month, listed(letter)) | BULK)
        for day, (month, letter) in ZIPS.items()
    ]
    return cms


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "fivestar.db")


def score(ledger, month):
    """Home 535001 scores 4 for its surveys, and three quarters of its complaint's points."""
    return next(r.inspection_score for r in ledger.ratings(month) if r.ccn == "535001")


def months(result):
    return [release.month for done in result.ingests for release in done.releases]


def test_by_default_the_latest_release_and_then_nothing(cms, ledger):
    assert months(ledger.sync(source=cms.url)) == ["2025-11"]
    assert score(ledger, "2025-11") == 4 + 0.75 * 20
    head, fetched = ledger.head(), cms.downloads()
    assert "2025-10-29" not in fetched
    again = ledger.sync(source=cms.url)
    assert (again.ingests, again.had) == ([], ["2025-11"])
    assert (ledger.head(), cms.downloads()) == (head, fetched)


def test_a_range_goes_by_the_data_month_and_the_later_issue_wins(cms, ledger):
    told = []
    result = ledger.sync("2025-06", "2025-10", source=cms.url, progress=lambda *a: told.append(a))
    assert months(result) == ["2025-07", "2025-10", "2025-10"]
    assert score(ledger, "2025-10") == 4 + 0.75 * 8
    assert "The archive has no release of 2025-08, 2025-09." in result.warnings
    size = len(cms.site.pages[cms.paths[0]])
    assert ("Downloading nursing-homes_2025-07-30.zip", size, size) in told


def test_what_came_by_hand_is_not_fetched_nor_displaced_by_an_earlier_issue(cms, ledger, tmp_path):
    ledger.ingest(*(tmp_path / f"nursing-homes_{day}.zip" for day in ("2025-07-30", "2025-11-06")))
    assert "2025-07" in ledger.sync("2025-07", source=cms.url).had
    assert "2025-07-30" not in cms.downloads()
    assert score(ledger, "2025-10") == 4 + 0.75 * 8


def test_the_same_ratings_as_by_hand_through_a_drop_and_a_kill(cms, ledger, tmp_path, fivestar):
    cms.site.faults[cms.paths[0]] = [("drop", 20_000)]
    cms.site.faults[cms.paths[2]] = [("stall", 40_000)]
    command = ["sync", "--from", "2025-07", "--source", cms.url, "--db", str(ledger.path)]
    with subprocess.Popen([sys.executable, "-m", "fivestar.cli", *command]) as run:
        stalled = cms.site.stalled.wait(60)
        run.kill()
    assert stalled
    assert score(ledger, "2025-10") == 4 + 0.75 * 75  # the first issue, with its J, was finished
    result = fivestar(*command)
    assert (result.code, "Already in the ledger: 2025-07" in result.text) == (0, True)
    assert cms.site.gets(cms.paths[0])[1].startswith("bytes=")
    assert len(cms.site.gets(cms.paths[1])) == 1

    by_hand = Ledger(tmp_path / "by-hand.db")
    by_hand.ingest(*sorted(tmp_path.glob("*.zip"), reverse=True))
    for month in ("2025-07", "2025-09", "2025-10", "2025-11"):
        assert ledger.ratings(month) == by_hand.ratings(month)
    assert fivestar("verify").code == 0


def test_some_states_and_later_the_rest(cms, ledger, fivestar):
    assert fivestar("sync", "--state", "mt", "--source", cms.url).code == 0
    assert [rating.state for rating in ledger.ratings()] == ["MT"] * 5
    assert ledger.sync(states=["MT"], source=cms.url).ingests == []
    ledger.sync(states="WY", source=cms.url)
    assert len(ledger.ratings()) == 11
    head = ledger.head()
    ledger.sync(source=cms.url)
    assert ledger.head() == head


def test_a_state_that_the_release_lacks(cms, ledger):
    result = ledger.sync(states=["TX"], source=cms.url)
    assert (result.had, result.warnings) == ([], ["No home of TX is listed in 2025-11."])


def test_a_refused_table_is_named_by_its_zip_and_fetched_afresh(cms, ledger, tmp_path):
    cms.publish("2026-02-25", tables(tmp_path, "2026-02", listed("Z")))
    for _ in range(2):
        with pytest.raises(Refused, match=r"^nursing-homes_2026-02-25.zip/citations.csv, line 4"):
            ledger.sync(source=cms.url)
    assert cms.downloads().count("2026-02-25") == 2


def test_a_newest_zip_of_one_table_is_joined_to_the_rest_of_its_month(cms, ledger, tmp_path):
    files = tables(tmp_path, "2026-07", listed("G"))
    cms.publish("2026-07-29", files)
    cms.publish("2026-08-06", {"provider.csv": files["provider.csv"]})
    result = ledger.sync(source=cms.url)
    assert set(months(result)) == {"2026-07"}
    assert {rating.inspection_basis for rating in ledger.ratings()} == {"computed"}


def test_a_zip_rewritten_in_place_is_taken_again(cms, ledger, tmp_path):
    ledger.sync(source=cms.url)
    cms.site.pages[cms.paths[3]] = zipped(tables(tmp_path, "2025-11", listed("D")))
    ledger.sync(source=cms.url)
    assert score(ledger, "2025-11") == 4 + 0.75 * 4


def test_a_years_zip_serves_only_where_the_months_are_not_listed(cms, ledger, tmp_path):
    nested = {path.name: path.read_bytes() for path in tmp_path.glob("*.zip")}
    cms.publish("2025-12-31", nested, "annual_theme")
    ledger.sync("2025-07", "2025-07", source=cms.url)
    assert cms.downloads() == ["2025-07-30"]
    del cms.entries[1:]
    assert months(ledger.sync("2025-07", source=cms.url)) == ["2025-10", "2025-11"]
    assert score(ledger, "2025-10") == 4 + 0.75 * 8


@pytest.mark.parametrize("empty", [LIST, f"{LIST}/relative"])
def test_either_form_of_the_list_will_do(cms, ledger, empty):
    cms.site.pages[empty] = {"data": []}
    assert months(ledger.sync(source=cms.url)) == ["2025-11"]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ({"data": []}, "is empty"),
        ({"results": [1]}, "has changed its form"),
        ({"data": [{"type": "theme", "link": "/a.zip"}, 7]}, "has changed its form"),
        (b"<html>Access Denied</html>", "not JSON"),
        (403, "403 Forbidden"),
    ],
)
def test_a_list_that_fails_says_where_to_go_by_hand(cms, ledger, fivestar, reply, cause):
    for path in (LIST, f"{LIST}/relative"):
        cms.site.pages[path], cms.site.faults[path] = reply, [403] * (reply == 403)
    result = fivestar("sync", "--source", cms.url)
    assert (result.code, ledger.path.exists()) == (1, False)
    assert cause in result.text
    assert "by hand from https://" in result.text


def test_a_bad_zip_keeps_the_months_before_it_and_is_not_cached(cms, ledger):
    good = cms.site.pages[cms.paths[1]]
    cms.site.pages[cms.paths[1]] = b"x" * len(good)
    with pytest.raises(Refused, match=r"2025-10-29.zip: this is no release.*by hand"):
        ledger.sync("2025-07", source=cms.url)
    assert ledger.current() == "2025-07"
    cms.site.pages[cms.paths[1]] = good
    assert months(ledger.sync("2025-07", source=cms.url))[-1] == "2025-11"


def test_a_download_brings_no_events_and_comes_from_no_other_host(cms, ledger, tmp_path):
    closure = '{"type": "closure", "ccn": "535001", "date": "2026-01-01"}'
    cms.publish("2026-02-25", tables(tmp_path, "2026-02", homes()) | {"events.jsonl": closure})
    [done] = ledger.sync(source=cms.url).ingests
    assert "closure" not in done.by_type
    assert any("holds events or rules" in warning for warning in done.warnings)
    with Site() as other:
        entry = {"type": "theme", "date": "2026-03-25", "url": f"{other.url}/a.zip"}
        cms.site.pages[LIST] = {"data": [entry]}
        with pytest.raises(Refused, match="another host"):
            ledger.sync(source=cms.url)
        assert other.requests == []


def test_months_that_are_not_there(cms, ledger):
    with pytest.raises(Refused, match="no release of 2025-08 is in the list"):
        ledger.sync(last="2025-08", source=cms.url)
    with pytest.raises(Refused, match="is after the last"):
        ledger.sync("2025-10", "2025-07", source=cms.url)


def test_one_homes_daily_hours(cms, ledger, fivestar):
    for quarter in ("2019Q3", "2025Q2", "2025Q3"):
        ccns = ["535002"] if quarter == "2025Q2" else ["535002", "535003", "535004", "535001"]
        rows = [row for ccn in ccns for row in daily_rows(ccn, quarter, quarter < "2020")]
        cms.publish_daily(quarter, rows)
    assert fivestar("sync", "--pbj", "535001", "--source", cms.url).code == 0
    assert [(r.ccn, r.rn_hprd) for r in ledger.ratings()] == [("535001", 0.8)]
    result = ledger.sync("2019-08", pbj="535001", source=cms.url)
    assert [row.event.quarter for row in ledger.events(type="pbj_quarter")] == ["2025Q3", "2019Q3"]
    assert result.warnings == ["CMS has no daily rows of home 535001 in 2025Q2."]
    with pytest.raises(Refused, match="no daily rows of home 535009"):
        ledger.sync(pbj="535009", source=cms.url)
