"""The first run: CMS's release, files, or the demo."""

import threading
from io import BytesIO

from fivestar.cli.web.jobs import Job
from support.cms import Cms, tables
from support.releases import homes
from support.submissions import long_stay, table


def upload(files):
    return [(BytesIO(content), name) for name, content in files]


def test_every_page_of_an_empty_ledger_leads_to_the_three_ways(visit, ledger):
    user = visit(ledger)
    for path in ("/", "/homes/535001", "/search?q=a", "/history"):
        words = user.client.get(path, follow_redirects=True).text
        assert all(
            way in words for way in ("Get the latest release", "Drop files", "Open the demo")
        )
    assert not ledger.path.exists()


def test_it_gets_the_latest_release(visit, ledger, site, tmp_path):
    cms = Cms(site, tmp_path)
    for month in ("2026-04", "2026-05"):
        cms.publish(f"{month}-27", tables(tmp_path, month, homes()))
    user = visit(ledger, source=site.url)
    assert "May 2026 : 6 homes" in user.finish("/data/sync").words
    assert cms.downloads() == ["2026-05-27"]
    assert "April 2026 : 6 homes" in user.finish("/data/sync", span="year").words


def test_a_download_that_fails_says_so(visit, ledger, site):
    page = visit(ledger, source=site.url).finish("/data/sync")
    assert ("That did not work" in page.words, ledger.path.exists()) == (True, False)


def test_two_months_files_of_one_name_are_both_read_and_neither_is_kept(visit, ledger, tmp_path):
    files = [f for m in ("2026-04", "2026-05") for f in tables(tmp_path, m, homes()).items()]
    user = visit(ledger)
    page = user.finish("/data/files", files=upload(files))
    assert "April 2026 : 6 homes May 2026 : 6 homes" in page.words
    assert list(user.site.scratch.iterdir()) == []


def test_nothing_of_an_mds_file_is_kept(small, tmp_path):
    records = table(tmp_path / "mds.csv", long_stay(1, "2025-04-01", "2025-09-30"))
    head, content = small.ledger.head(), records.read_bytes()
    records.unlink()
    assert b"Lastname1" in content
    page = small.finish("/data/files", files=upload([("mds.csv", content)]))
    assert ("Your files were read" in page.words, small.ledger.head() != head) == (True, True)
    kept = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert not any(b"Lastname1" in data for data in [*kept, page.data])


def test_a_bad_file_is_named_as_the_user_knows_it_and_not_kept(small):
    head = small.ledger.head()
    page = small.finish("/data/files", files=upload([("../../my notes.csv", b"a,b\n1,2\n")]))
    assert "Nothing was changed. my_notes.csv, line 1: unknown layout" in page.words
    assert (small.ledger.head(), list(small.site.scratch.iterdir())) == (head, [])


def test_progress_shows_and_other_changes_wait(small, monkeypatch):
    monkeypatch.setattr("fivestar.cli.web.jobs.PATIENCE", 0)
    job, may_end = Job("Reading", "Read", task="Rating", done=3, total=4), threading.Event()
    small.site.jobs.start(job, lambda _: may_end.wait(30))
    assert 'max="4" value="3"' in small.get("/progress").text
    assert (
        "other work is under way"
        in small.post("/data/files", files=upload([("a", b"a")])).words.lower()
    )
    assert small.get("/homes/535001").status_code == 200
    may_end.set()
    assert list(small.site.scratch.iterdir()) == []


def test_the_demo_leaves_the_users_ledger_alone(visit, ledger):
    user = visit(ledger)
    user.finish("/demo")
    assert "Example Manor" in user.get("/").words
    assert "leave the demo first" in user.post("/data/files", files=upload([("a", b"a")])).words
    assert "empty so far" in user.post("/demo/close").words
    assert not ledger.path.exists()
