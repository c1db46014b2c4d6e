"""The installed program, in Chromium."""

import zipfile
from typing import NamedTuple

import pytest

from fivestar.cli.examples.demo import homes as invented
from fivestar.cli.examples.demo.files import write_release
from fivestar.ledger import Ledger
from support.browser import chromium, faults, serving

PHONE, DESK = {"width": 390, "height": 844}, {"width": 1280, "height": 850}
NO_SOURCE = ("--source", "http://127.0.0.1:9")


class Story(NamedTuple):
    files: list
    watched: list[str]  # the first is the one that fell
    why: list[str]
    disputing: str
    tag: str
    decided: str
    tried: str  # the score with the win, in the last release's month
    before: str  # and a month on, without it and with it
    after: str


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """It fails on a script's error, on what the policy blocks, and on a request to another site."""
    context, trouble = browser.new_context(viewport=DESK), []
    opened = context.new_page()
    opened.set_default_timeout(90_000)
    opened.on("pageerror", lambda error: trouble.append(error))
    opened.on("console", lambda line: "Security Policy" in line.text and trouble.append(line.text))
    opened.on("request", lambda r: r.url.startswith("http://127.0.0.1:") or trouble.append(r.url))
    yield opened
    context.close()
    assert trouble == []


@pytest.fixture
def rhode_island(shared):
    """CMS's score is 287.5, and F726 at K is 100 points at a weight of 3/4.

    By September two complaints at D have aged, which takes off 4 x (3/4 - 1/4) + 4 x 1/4 = 3.
    """
    return Story(
        sorted((shared / "cms").glob("2026-0[5-8]-RI/*.csv")),
        ["415064", "415008", "415040", "415010", "415014"],
        ["July 2026", "nspection fell from 2 to 1 star", "from 176 to 168"],
        *("415008", "F726", "2026-08-20", "212.5", "284.5", "209.5"),
    )


@pytest.fixture
def wyoming(tmp_path):
    """F689 at J is 75 points, at a weight of 3/4."""
    for month in ("2025-10", "2025-11", "2025-12"):
        write_release(tmp_path / month, month, invented.invent())
    return Story(
        sorted(tmp_path.glob("2025-*/*")),
        [f"53500{n}" for n in range(1, 6)],
        ["November 2025", "overall rating fell from", "cited F689 at J"],
        *("535001", "F689", "2025-12-15", "8", "64.25", "8"),
    )


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def read(page, selector):
    return " ".join(page.locator(selector).inner_text().split())


def saved(page, name):
    with page.expect_download() as download:
        press(page, name, "link")
    return download.value.path()


@pytest.mark.parametrize("name", ["wyoming", "rhode_island"])
def test_from_an_empty_ledger_to_a_win_at_idr_and_back(page, tmp_path, request, name):
    story, ledger = request.getfixturevalue(name), Ledger(tmp_path / "fivestar.db")
    with serving(tmp_path, "serve", *NO_SOURCE) as address:
        page.goto(address)
        page.get_by_label("Drop files here").set_input_files(story.files)
        press(page, "Add the files")
        press(page, "Go to the portfolio", "link")
        assert "token" not in page.url
        published = ledger.ratings()

        for ccn in story.watched:
            page.get_by_label("Find a home").fill(ccn)
            page.keyboard.press("Enter")
            page.locator(f"#home-{ccn}").get_by_role("button", name="Watch").click()
            page.locator(f"#home-{ccn}").get_by_text("Watching").wait_for()
        press(page, "Portfolio", "link")
        page.get_by_text("5 homes in").wait_for()

        page.locator(f"#homes a[href$='{story.watched[0]}']").click()
        why = page.locator("#why").text_content()
        assert [text for text in story.why if text not in why] == []

        page.go_back()
        page.locator(f"#homes a[href$='{story.disputing}']").click()
        press(page, "What if", "link")
        page.wait_for_load_state()
        page.get_by_label(story.tag).first.select_option("Deleted")
        page.locator("#tried-inspection .changed").wait_for()
        assert read(page, "#tried-inspection .changed") == f"score {story.tried}"

        press(page, f"Record {story.tag}", "link")
        page.get_by_label("Date of the decision").fill(story.decided)
        page.get_by_label("Note").fill("won")
        page.keyboard.press("Enter")
        assert f"score {story.before} → {story.after}" in read(page, "form:has(.compare)")
        assert ledger.ratings() == published
        press(page, "Store it")
        assert f"{story.tag} " in read(page, ".notice.good")
        assert ledger.show(story.disputing).rating.inspection_score == float(story.after)

        packet = saved(page, "Download the packet").read_text()
        assert f"IDR deleted {story.tag}" in packet
        press(page, "Portfolio", "link")
        with zipfile.ZipFile(saved(page, "Download the workbook")) as workbook:
            cells = workbook.read("xl/sharedStrings.xml").decode()
        assert [ccn for ccn in story.watched if ccn not in cells] == []

        press(page, "History", "link")
        press(page, "Undo the dispute outcome", "link")
        press(page, "Undo it")
        page.get_by_role("heading", name="Undone").wait_for()
        assert ledger.ratings() == published
    assert ledger.verify().ok


def test_the_demos_pages_are_accessible_on_a_phone_and_on_a_desk(page, tmp_path):
    home = "/homes/535001"
    paths = [
        *("/", "/search?q=manor", home, f"{home}/what-if?clean_survey=on&rn_hours=1", "/history"),
        *(f"{home}/record/outcome", f"{home}/record/survey", "/homes/nowhere"),
    ]
    with serving(tmp_path, "demo", "--serve") as address:
        page.goto(address)
        for path in paths:
            page.goto(address.partition("/?")[0] + path)
            for size in (
                (PHONE, DESK) if path in paths[:4] else (PHONE,)
            ):  # the rest have one layout
                page.set_viewport_size(size)
                assert faults(page) == [], (path, size)


def test_a_survey_is_entered_by_keyboard_alone(page, tmp_path, small):
    def tab_to(name):
        for _ in range(40):
            page.keyboard.press("Tab")
            if name in page.evaluate("[document.activeElement.name, document.activeElement.value]"):
                return
        pytest.fail(f"Tab never reaches {name}")

    with serving(tmp_path, "serve", *NO_SOURCE) as address:
        page.goto(address.replace("/?", "/data?"))
        assert faults(page) == []
        page.goto(address.replace("/?", "/homes/535002/record/survey?"))
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")  # the link that skips to the content
        tab_to("kind")
        page.keyboard.press("ArrowDown")
        for name, keys in (("date", "01152026"), ("tag1", "accident haz"), ("letter1", "G")):
            tab_to(name)
            page.keyboard.type(keys)
        tab_to("note")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        assert faults(page) == []
        tab_to("store")
        page.keyboard.press("Enter")
        assert "complaint survey of Jan 15, 2026, with 1 citation: F689" in read(
            page, ".notice.good"
        )
