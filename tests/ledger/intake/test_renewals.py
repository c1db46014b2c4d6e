"""A home whose cells stay as they were is not read, however the world moves around it."""

import sqlite3
from contextlib import closing
from copy import deepcopy
from dataclasses import replace

import pytest

from fivestar.events.months import span
from fivestar.events.readers.release.scan import Scan
from fivestar.ledger import Ledger, Refused
from fivestar.ledger.store.entries import Entries
from fivestar.projections.fold.home import Home
from support.island import HOME, cell, cited, island, unstarred
from support.monthly import MEASURES, assert_as_in_one_ingest, ingest
from support.releases import PER_DAY, read, table
from support.snapshots import cited as citation
from support.snapshots import dated, listed, page, write


def changed(nation, *changes):
    nation = deepcopy(nation)
    for change in changes:
        change(nation)
    return nation


def noted(monkeypatch, owner, method, note):
    """What `note` makes of the arguments of each call."""
    calls, real = [], getattr(owner, method)

    def noting(*args):
        calls.append(note(*args))
        return real(*args)

    monkeypatch.setattr(owner, method, noting)
    return calls


def without_columns(*titles):
    def edit(files):
        header, *rows = read(path := files / "provider.csv")
        kept = [at for at, title in enumerate(header) if not any(t in title for t in titles)]
        table(path, [header[at] for at in kept], [[row[at] for at in kept] for row in rows])

    return edit


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "fivestar.db")


def test_a_home_that_ages_next_month_is_not_read_and_is_rated_only_then(
    tmp_path, ledger, monkeypatch
):
    """June's refresh is the first to put May 2025 more than twelve whole months back."""
    nation = changed(island(), cited(("2025-05-10", "NYN", 689, "D")))
    ingest(ledger, tmp_path, "2026-04", nation)
    asked = noted(monkeypatch, Scan, "read", lambda _, ccns, *__: ccns)
    rated = noted(monkeypatch, Home, "rate", lambda home, *rest: (home.ccn, rest[-1].month))
    ingest(ledger, tmp_path, "2026-05", nation)
    assert (asked, rated) == ([[]], [(HOME, "2026-06")])
    # 4 points in each cycle; and the complaint's 4 at a weight of 3/4, then of 1/4.
    scores = [ledger.show(HOME, month).rating.inspection_score for month in ("2026-05", "2026-06")]
    assert scores == [7, 5]


def test_no_more_of_the_log_is_read_as_the_quarters_go_by(tmp_path, ledger, monkeypatch):
    ingest(ledger, tmp_path, "2026-04", island())
    counts = noted(monkeypatch, Entries, "numbered_texts", lambda _, seqs: len(seqs))
    for n, month in enumerate(span("2026-05", "2026-09"), 1):
        nation = changed(island(), cell(f"Reported RN {PER_DAY}", n / 10))
        nation.values[HOME, "qrp"] = n
        ingest(ledger, tmp_path, month, nation)
    # Its facility, its last listing, hours and turnover, and three tables of measures.
    assert counts == [1 + 1 + 2 + 3] * 5


def test_a_star_that_new_rules_leave_to_cms_quotes_that_months_release(tmp_path, monkeypatch):
    """January 2025 needs measure 479, which the tables of 2024 lack."""
    codes = (401, 406, 407, 410, 419, 434, 451, 453, 471)
    monkeypatch.setitem(MEASURES, "mds", (MEASURES["mds"][0], codes))
    nation = island()
    for home in nation.homes:
        home.standard = ["2024-03-04", "2023-03-03"]
        home.citations = [(day.replace("2025", "2023"), *rest) for day, *rest in home.citations]
    ledger = assert_as_in_one_ingest(tmp_path, dict.fromkeys(span("2024-11", "2025-01"), nation))
    bases = [ledger.show("405002", m).rating.quality_basis for m in ("2024-12", "2025-01")]
    assert bases == ["computed", "published"]


def test_without_the_hold_a_line_that_moves_next_month_moves_the_star(tmp_path):
    """The worst of eight homes becomes the best in June, when its only complaint ages out."""
    nation = changed(island(), unstarred)
    nation.homes[7].citations = [("2023-05-10", "NYN", 689, "L")]
    edition = tmp_path / "edition.toml"
    text = '[edition]\nname = "Ours"\nfrom = "2026-01"\n[inspection]\nhold = false'
    edition.write_text(text, encoding="utf-8")
    ledger = assert_as_in_one_ingest(tmp_path, {"2026-04": nation, "2026-05": nation}, [edition])
    assert [ledger.show(HOME, m).rating.inspection for m in ("2026-05", "2026-06")] == [5, 4]


def test_cms_star_opens_again_after_an_estimate_once_the_score_has_aged_to_cms(tmp_path):
    """April's release lacks three homes. The complaint makes the score 7, and from May 5."""
    march = changed(island(), unstarred)
    may = changed(march, cited(("2025-04-10", "NYN", 689, "D")))
    may.homes[0].columns |= {"Total Weighted Health Survey Score": 5, "Health Inspection Rating": 5}
    april = replace(may, absent={"405006", "405007", "405008"})
    ledger = assert_as_in_one_ingest(tmp_path, {"2026-03": march, "2026-04": april, "2026-05": may})
    assert ledger.show(HOME, "2026-05").rating.inspection_star == "cms"


def test_a_citation_ages_out_of_the_file_only_once(tmp_path):
    april = changed(island(), cited(("2023-02-10", "NYN", 689, "D")))
    june = changed(island(), cited(("2026-05-10", "NYN", 880, "D")))
    releases = {"2026-04": april, "2026-05": island(), "2026-06": june}
    ledger = assert_as_in_one_ingest(tmp_path, releases)
    assert [row.known_on for row in ledger.events() if row.type == "aged_out"] == ["2026-05-01"]


def test_a_third_survey_that_counts_again_must_have_its_citations(tmp_path):
    """Two cycles counted until March 2019, and three from April."""
    days = ["2018-03-03", "2017-03-04", "2016-03-05"]
    later = island()
    for home in later.homes:
        home.standard, home.citations = days, [(day, "YNN", 800, "D") for day in days[:2]]
    first = changed(later, cited((days[2], "YNN", 801, "D")))
    releases = {"2019-02": first, "2019-03": later, "2019-04": later}
    ledger = assert_as_in_one_ingest(tmp_path, releases)
    withdrawn = [row.known_on for row in ledger.events() if row.type == "citation_changed"]
    assert withdrawn == ["2019-04-01"]


def test_hours_that_no_release_renews_lapse_with_the_quarter(tmp_path):
    def edit(files):
        if files.name > "2026-04":
            without_columns("Hours", "hours")(files)

    releases = dict.fromkeys(span("2026-04", "2026-07"), island())
    ledger = assert_as_in_one_ingest(tmp_path, releases, edit=edit)
    bases = [ledger.show(HOME, month).rating.staffing_basis for month in ("2026-06", "2026-07")]
    assert bases == ["computed", "published"]


def test_a_home_that_only_its_citations_move_to_another_state_loses_its_averages(tmp_path):
    """Puerto Rico's stood in for a measure with too few cases, and the release has none of Guam."""
    april = replace(island(), average=40)
    may = deepcopy(april)
    may.homes[0].state = "GU"
    releases = {"2026-04": april, "2026-05": may}
    ledger = assert_as_in_one_ingest(tmp_path, releases, edit=without_columns("State"))
    before, after = (ledger.show(HOME, month).rating for month in releases)
    assert (after.state, after.quality_score > before.quality_score) == ("GU", True)


def test_a_listing_says_whether_its_own_release_had_every_home(tmp_path, ledger, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ccns = [f"405{n:03}" for n in range(1, 9)]
    for month, count in (("2025-10", 9), ("2025-11", 8)):
        common = {"State": "PR"} | dated(month)
        provider = page("provider.json", [listed(ccn) | common for ccn in ccns], 0, count)
        rows = [citation(c, day=day) | common for c in ccns for day in ("2025-03-03", "2024-03-04")]
        ledger.ingest(provider, write("citations.csv", *rows))
    listings = [row.event for row in ledger.events() if (row.type, row.ccn) == ("published", HOME)]
    assert ["roster" in event.covers for event in listings] == [False, True]


def test_a_damaged_listing_is_told_and_not_renewed(tmp_path, ledger):
    ingest(ledger, tmp_path, "2026-04", island())
    (seq,) = (row.seq for row in ledger.events() if (row.type, row.ccn) == ("published", HOME))
    with closing(sqlite3.connect(ledger.path)) as db, db:
        db.execute("DROP TRIGGER events_no_update")
        db.execute("UPDATE events SET body = '{' WHERE seq = ?", [seq])
    with pytest.raises(Refused, match=f"event {seq} is damaged"):
        ingest(ledger, tmp_path, "2026-05", island())
