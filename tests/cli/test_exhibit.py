"""What an exhibit says, and how it looks in a real browser where there is one."""

import re
import shlex
from html import unescape
from pathlib import Path

import pytest

from fivestar.cli.render.packet import pdf
from support.browser import chromium, faults
from support.events import complaint, facility, ledger_of, survey, write
from support.exhibits import CITED, HOME, SURVEY, first_page, rows, ruling, shaded, text, won
from support.releases import homes, provider_info, release

NAME = "<script>document.title='x'</script><img src=x> & Sons"
WINTER = ["2025-11", "2025-12", "2026-01"]


@pytest.fixture
def report(tmp_path, fivestar):
    def page(*options, events=(), home=HOME):
        if events:
            ledger_of(tmp_path, *events)
        result = fivestar("report", home, "-o", "-", *options)
        assert result.code == 0, result.err
        return result.out

    return page


def test_the_first_page_tells_the_case_and_the_second_works_it(report):
    html = report("--preparer", "Counsel", "--matter", "IDR 7", events=[*CITED, won()])
    page = first_page(html)
    assert page.startswith("This is not a CMS document.")
    assert "Matter IDR 7 Prepared by Counsel" in page
    assert (
        "On January 20, 2026, informal dispute resolution (IDR) lowered citation F689 (accident "
        "hazards and supervision) of the complaint survey of October 10, 2025 from J to D."
    ) in page
    assert "computed at 1 star. With F689 scored at D throughout, it would have been 4" in page
    assert ("3 months: November 2025 to January 2026" in page, shaded(html)) == (True, WINTER)
    assert ("no star here is one that CMS published" in page, "cenario" in page) == (True, False)
    working = {row[0]: row[1:] for row in reversed(rows(html, "citations"))}
    assert rows(html, "citations")[0][1:] == ["at J, substandard care 75", "at D 4"]
    assert working["Total, times the cycle's weight"] == [
        "83 \N{MULTIPLICATION SIGN} 3/4 = 62.250",
        "12 \N{MULTIPLICATION SIGN} 3/4 = 9.000",
    ]
    assert working["Inspection score (lower is better)"][1] == "9.000 + 2.000 = 11.000"
    assert not re.search(r"""(src|href)=["']|url\(|@import""", html)


def test_an_open_dispute_is_a_scenario_of_the_chosen_citation_and_months(report):
    html = report(events=[*CITED, ruling("dispute", "2026-01-05")])
    assert "Scenario: the Five-Star rating if F689 is deleted" in first_page(html)
    assert "If the dispute fails, the rating for February 2026 would be 1 star" in text(html)
    assert [rows(html, "months")[-n][-1] for n in (1, 2)] == ["8.000", "8.000"]
    assert shaded(html) == WINTER
    html = report("--downgrade", f"689@{SURVEY}=g", "--from", "2025-12", "--to", "2026-01")
    assert "if F689 is lowered to G" in first_page(html)
    assert [(row[0], row[-1]) for row in rows(html, "months")] == [
        ("2025-12", "23.000"),  # 8 + 20 x 3/4
        ("2026-01", "23.000"),
    ]


def test_of_several_disputes_one_can_be_chosen(report):
    other = [complaint("2025-06-02", "F600 D", ccn=HOME)]
    other.append(ruling("idr_outcome", "2025-08-04", "F600", "2025-06-02", outcome="deleted"))
    assert {"F600", "F689"} <= set(first_page(report(events=[*CITED, *other, won()])).split())
    page = first_page(html := report("--citation", "F689"))
    assert ("F600" in page, "also apply the other outcomes" in page) == (False, True)
    assert rows(html, "others")[1][1] == "IDR deletes F600."


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--delete F600", "no citation F600 for this home; it has F689@2025-10-10"),
        ("--delete F800", "say which, as F800@2023-12-01"),
        ("--downgrade F689=G", "stands at D, and G is not lower"),
        ("--downgrade F689", "needs the new letter"),
        ("--delete F689 --downgrade F689=B", "names one citation twice"),
        ("--citation F800@2023-12-01", "no dispute of F800"),
        ("--from 2026-05", "is after the last"),
        ("--notes --evidence e.zip", "never holds private notes"),
        ("-o fivestar.db", "the ledger itself"),
        ("--evidence fivestar.db", "the ledger itself"),
    ],
)
def test_what_cannot_be_done_is_refused_and_writes_nothing(tmp_path, fivestar, options, cause):
    ledger_of(tmp_path, *CITED, won())
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = fivestar("report", HOME, *options.split())
    assert (result.code, cause in result.text) == (1, True), result.text
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_notes_and_unscored_citations_are_left_out_unless_asked_for(report):
    old = [survey("2019-01-07", "F600 K", ccn=HOME), survey("2021-01-07", ccn=HOME)]
    html = report(events=[*CITED, *old, won(note="weak witness")])
    assert ("weak witness" in html, "F600" in html) == (False, False)
    assert ("weak witness" in report("--notes"), "F600" in report("--all-citations")) == (
        True,
        True,
    )


def test_a_month_is_set_against_cms_listing_though_the_win_was_entered_before(
    tmp_path, fivestar, report
):
    listed = homes(10)
    listed[1].citations.append((SURVEY, "NYN", 689, "J"))
    fivestar("ingest", release(tmp_path, "2026-02", listed), write(tmp_path, [won()]))
    html = report()
    assert shaded(html) == ["2026-02"]
    assert [row[2].split(",")[0] for row in rows(html, "case")] == ["CMS", "Preparer"]


def test_a_win_that_cannot_be_counted_is_said_to_be_so(tmp_path, fivestar, report):
    listed = homes(10)
    for home in listed:
        home.columns = {f"Rating Cycle {n} Total Health Score": "83" for n in (1, 2)}
    fivestar("ingest", provider_info(tmp_path / "provider.csv", "2025-12", listed))
    page = first_page(report(events=[CITED[-1], won()]))
    assert "The outcome could not be counted in December 2025 to February 2026" in page
    assert "No later correction" not in page


def test_a_win_without_cut_points_changes_no_star_that_can_be_named(report):
    page = first_page(report(events=[*(e for e in CITED if e["ccn"] == HOME), won()]))
    assert "could not be counted in the stars of November 2025 to January 2026" in page
    assert "from 64.250 to 11.000" in page


def test_typed_cut_points_are_not_passed_off_as_cms(report):
    cuts = {"type": "cut_points", "date": "2025-11-01", "state": "WY", "limits": [12, 20, 30, 40]}
    page = text(report(events=[*CITED, won(), cuts]))
    assert ("cut points are as the preparer entered" in page, "CMS's cut" in page) == (True, False)


def test_a_win_counts_in_months_that_have_only_cycle_scores(shared, tmp_path, fivestar, report):
    outcome = ruling("idr_outcome", "2026-09-10", "F760", "2026-02-18", "415054", outcome="deleted")
    releases = [shared / f"cms/2026-0{month}-RI" for month in (6, 7)]
    fivestar("ingest", *releases, write(tmp_path, [outcome]))
    july = rows(report("--to", "2026-07", home="415054"), "months")[-1]
    assert (july[5], july[8]) == ("88.250", "32.000")  # CMS's, less 75 x 3/4


def test_a_real_home(shared, fivestar, report):
    archive = shared / "cms/2026-02-AL"
    fivestar("ingest", archive, shared / "cases/answers/dispute.csv")
    html = report("--evidence", "e.zip", home="015032")
    assert (
        "For February 2026, CMS published 1 star as the overall rating. With F689 scored at D "
        "throughout, it should have been 2 stars (an estimate). The stars differ in 1 month"
    ) in first_page(html)
    assert shaded(html) == ["2026-02"]
    assert rows(html, "months")[0][5::3] == ["47.750", "30.000"]  # CMS's, less (75 - 4) / 4
    assert not re.findall(r"->|its inputs|also_complaint|4\.255319|26-0001|F600|\byou", text(html))
    Path("e.html").write_text(html)
    assert (
        "Confirmed in CMS's files"
        in fivestar("verify", "e.html", "--evidence", "e.zip", archive).out
    )


def test_its_own_command_reproduces_it_later(tmp_path, fivestar, report):
    asked = ["--matter", 'O\'Neil v. "CMS" $1', "--preparer", "A & B", "--delete", "F689"]
    asked += ["--date", "2026-03-02"]
    html = report(*asked, "--from", "2025-10", "--all-citations", events=[*CITED, won()])
    assert "Date March 2, 2026" in first_page(html)
    fivestar("ingest", write(tmp_path, [complaint("2025-09-01", "F600 K", ccn=HOME)]))
    command = unescape(re.search('id="command">fivestar (.*?)<', html)[1])
    assert fivestar(*shlex.split(command), "--output", "-").out == html


def test_with_no_browser_a_pdf_says_what_is_needed(tmp_path, fivestar, monkeypatch):
    ledger_of(tmp_path, *CITED)
    monkeypatch.setenv("FIVESTAR_BROWSER", str(tmp_path / "absent"))
    result = fivestar("report", HOME, "-o", "x.pdf")
    assert (result.code, "needs Chrome, Edge or Chromium" in result.text) == (1, True)
    assert not (tmp_path / "x.pdf").exists()


def test_edge_is_found_where_windows_keeps_it(tmp_path, monkeypatch):
    edge = tmp_path / "Microsoft/Edge/Application/msedge.exe"
    edge.parent.mkdir(parents=True)
    edge.touch()
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("PROGRAMFILES(X86)", str(tmp_path))
    assert pdf.find_browser() == str(edge)


def test_in_a_browser_markup_stays_text_and_it_fits_a_phone(report):
    html = report("--matter", NAME, events=[*CITED, facility(HOME, name=NAME), won()])
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 390, "height": 800})
        page.set_content(html)
        assert (page.inner_text("h1"), page.locator("script, img").count()) == (NAME, 0)
        assert (faults(page), page.get_by_role("img").count()) == ([], 3)
