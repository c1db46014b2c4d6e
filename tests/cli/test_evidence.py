"""The evidence zip: what it leaves out, and what `verify` makes of one that was altered."""

import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.cli.render.packet.page import as_bytes, page_of, render
from fivestar.ledger.questions.evidence import bundle
from fivestar.projections.appeals.exhibit import exhibit
from fivestar.projections.appeals.replay import replay
from support import submissions
from support.events import about, complaint, event, ledger_of, write
from support.exhibits import HOME, SURVEY, first_page, ruling, won
from support.histories import HOMES, START, releases, try_ingest, typed_events, written
from support.releases import homes, release

ZIP, PAGE, CMS = Path("e.zip"), Path("e.html"), "2025-12"


@pytest.fixture
def filed(tmp_path, fivestar):
    """Makes the pair, from a whole state's release and any more files."""
    listed = homes(36)
    listed[1].citations.append((SURVEY, "NYN", 689, "J"))
    fivestar("ingest", release(tmp_path, CMS, listed), write(tmp_path, [won(note="secret")]))

    def make(*files):
        assert not files or fivestar("ingest", *files, "--ccn", HOME).code == 0
        assert fivestar("report", HOME, "-o", PAGE, "--evidence", ZIP).code == 0
        return bundle.unzipped(ZIP)

    return make


@pytest.fixture
def verify(fivestar):
    return lambda *more: fivestar("verify", PAGE, "--evidence", ZIP, *more, "--db", "none.db")


def rezip(files):
    with zipfile.ZipFile(ZIP, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)


def edited(files, name, old, new):
    assert old.encode() in files[name]
    return files | {name: files[name].replace(old.encode(), new.encode(), 1)}


def remake(files):
    """As one would who altered the zip and then made both files again."""
    evidence = bundle.evidence_in(files, "")
    ZIP.write_bytes(bundle.zipped(evidence))
    PAGE.write_bytes(as_bytes(page_of(exhibit(evidence))))


def test_it_verifies_with_no_ledger_and_says_what_that_proves(filed, verify):
    rezip(filed())  # packed again by another program
    Path("fivestar.db").unlink()
    alone, beside = verify(), verify(CMS)
    assert (alone.code, "Not checked: that the events marked as CMS's" in alone.text) == (0, True)
    assert (beside.code, "Not checked" in beside.text) == (0, False)
    assert "1 dispute outcome. This does not prove" in beside.text
    assert verify(CMS, "--format", "json").json["confirmed"] == 5  # home, listing, three surveys


@pytest.mark.parametrize(
    ("old", "new"),
    [("64.250", "64.520"), ("not a CMS", "a CMS"), ("<body>", "<body hidden>"), ("</html>", "")],
)
def test_an_altered_exhibit_fails(filed, verify, old, new):
    filed()
    PAGE.write_text(PAGE.read_text().replace(old, new, 1))
    result = verify()
    assert (result.code, "FAILED: line" in result.text) == (1, True)


def test_any_altered_file_of_the_zip_fails(filed, verify):
    files = filed()
    for altered in [
        edited(files, "events.jsonl", "F689 J", "F689 K"),
        edited(files, "events.jsonl", '"2026-01-20"', '"2026-01-21"'),
        edited(files, "restated.json", '"144.000"', '"145.000"'),  # it moves no figure
        edited(files, "cms-files.json", "provider", "other"),
        edited(files, "rules/overall.toml", "#", "##"),
        files | {"README.txt": b"CMS has approved this."},
        files | {"more.txt": b""},
    ]:
        rezip(altered)
        result = verify()
        assert (result.code, "FAILED" in result.out) == (1, True), result.text


def test_a_pair_made_again_is_caught_by_cms_files(filed, verify):
    files = filed()
    lines = files["events.jsonl"].splitlines(keepends=True)
    without = b"".join(line for line in lines if b"2024-03-04" not in line or b"cycles" in line)
    for altered, fault in [
        (edited(files, "events.jsonl", "F689 J", "F689 L"), "is not so in CMS's files"),
        (files | {"events.jsonl": without}, "that the evidence lacks"),
        (edited(files, "restated.json", '"4.000"', '"40.000"'), "other homes' scores"),
    ]:
        remake(altered)
        assert verify().code == 0
        result = verify(CMS)
        assert (result.code, fault in result.text) == (1, True), result.text


def test_a_pair_made_again_is_caught_without_them_where_it_can_be(filed, verify):
    files = filed()
    stars = f'{{"type":"published","date":"2026-01-01","ccn":"{HOME}","covers":"","overall":5}}'
    more = f'{{"seq":9999,"event":{stars}}}\n'.encode()
    for altered, fault in [
        (edited(files, "rules/inspection.toml", "J = 75", "J = 175"), "rules are not this"),
        (files | {"events.jsonl": files["events.jsonl"] + more}, "cannot be from the source"),
    ]:
        remake(altered)
        result = verify()
        assert (result.code, fault in result.text) == (1, True), result.text


def test_cms_files_must_be_all_there_and_unused_ones_are_named(filed, verify, tmp_path):
    filed()
    result = verify(f"{CMS}/provider.csv")
    assert (result.code, "without citations.csv (2025-12)" in result.text) == (1, True)
    result = verify(CMS, release(tmp_path, "2026-01", homes(36)))
    assert (result.code, "does not use" in result.text, "of 2026-01" in result.text) == (0, 1, 1)


def test_nothing_private_is_in_it_and_what_rests_on_that_is_said(filed, verify, tmp_path):
    theirs = [complaint("2025-11-03", "F600 K", ccn="535007", note="secret")]
    theirs.append(ruling("dispute", "2026-01-05", "F600", "2025-11-03", "535007"))
    letter = about("notice", "2025-11-03", SURVEY, HOME, kind="penalty")
    payroll = [submissions.upload("2025Q1"), submissions.sheet("2025Q1")]
    theirs.append(event("no_submission", "2025-08-15", HOME, quarter="2025Q2"))
    files = filed(write(tmp_path, [*theirs, letter], "secret-clients.jsonl"), *payroll)
    held = b"".join(data for name, data in files.items() if not name.startswith("rules/"))
    for private in ("secret", "535007", "F600", "notice", "pbj_", "shifts", "residents"):
        assert private.encode() not in held
    result = verify(CMS)
    assert result.code == 0, result.text
    for text in (first_page(PAGE.read_text()), result.text):
        assert "what the preparer entered about 1 other home" in text
        assert "The staffing rating for" in text


def test_a_zip_or_exhibit_that_is_none_is_refused(filed, verify):
    files = filed()
    whole = ZIP.read_bytes()
    for altered in [
        {},
        files | {"events.jsonl": b"[" * 100_000},
        files | {"events.jsonl": b"{}\n" * 20_001},
        files | {"events.jsonl": b""},
        files | {"as-known.json": bytes(2**25)},
        files | {"rules/inspection.toml": b"points = 1"},
        edited(files, "exhibit.json", "2026-02", "9999-12"),
        edited(files, "events.jsonl", "F689 J", "F689 Z"),
        edited(files, "as-known.json", '"4.000"', '"NaN"'),
        edited(files, "as-known.json", '"homes":35', '"homes":35000000000'),
    ]:
        rezip(altered)
        result = verify()
        assert (result.code, result.err.startswith("error: e.zip")) == (1, True), result.text
    ZIP.write_bytes(whole[:-100])
    assert "corrupt or cut off" in verify().err
    ZIP.write_bytes(whole)
    PAGE.write_bytes(b"%PDF-1.4 and no more")
    assert "the PDF is damaged" in verify().err


@settings(max_examples=6)
@given(st.randoms(use_true_random=True), typed_events())
def test_the_evidence_alone_gives_the_ledgers_ratings(dice, events):
    with TemporaryDirectory() as name:
        ledger = ledger_of(folder := Path(name), *START)
        for files in written(folder, dict(dice.sample(sorted(releases(dice).items()), 2))):
            ledger.ingest(files)
        for new in events:
            try_ingest(ledger, write(folder, [new]))
        packet = ledger.report(dice.choice(HOMES))
    evidence = bundle.evidence_in(bundle.members(packet.exhibit.evidence), "")
    assert page_of(exhibit(evidence)) == render(packet)
    for restate, trail in ((False, packet.as_known), (True, packet.restated)):
        assert replay(evidence, evidence.own, restate).ratings == trail.ratings
    assert not (evidence.as_known.staffing or evidence.restated.quality)
