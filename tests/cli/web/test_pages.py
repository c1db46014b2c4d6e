"""What the pages say."""

import re
from decimal import Decimal

import pytest

from fivestar.cli.render.packet.page import exhibit_bytes
from fivestar.cli.web import words
from fivestar.cli.web.charts import band_gauge
from fivestar.projections.rules.bands import Bands
from support import mds
from support.releases import homes, read, release

TITLES = ("Overall", "Health inspections", "Staffing", "Quality measures")
COLUMNS = ("Overall Rating", "Health Inspection Rating", "Staffing Rating", "QM Rating")


def test_a_fall_is_told_with_its_cause_and_replay_can_restate_it(demo):
    """Two D's score 8. J for substandard care is 75 points, and at 3/4 adds 56.25; D adds 3."""
    page = demo.get("/homes/535001", month="2025-12").words
    assert "Our stars for December 2025" in page  # the demo's files leave CMS's blank
    assert "This is December 2025, as it was known then" in page
    assert "Last change · November 2025 The overall rating fell from" in page
    assert "+56.25 Complaint survey of Oct 10, 2025 cited F689 at J" in page
    assert "F689 Accident hazards and supervision Immediate jeopardy, isolated" in page
    assert "Score 11" in demo.get("/homes/535001", month="2025-12", restate="on").words


def test_cms_stars_lead_and_ours_follow(visit, ledger, tmp_path):
    listed = homes(40, columns={"Overall Rating": "3", "Health Inspection Rating": "3"})
    listed[0].columns = {"Overall Rating": "2", "Health Inspection Rating": "3"}
    ledger.ingest(release(tmp_path, "2026-01", listed))
    user, ours = visit(ledger), ledger.show("535001").rating.overall
    page = user.get("/homes/535001").words
    assert ours != 2
    assert f"Overall 2 [2 stars] Ours: {ours}" in page
    assert f"[2 stars] ours: {ours}" in user.get("/search", q="535001").words
    assert f"[2 stars] CMS's; ours is {ours}" in user.get("/homes/535001/what-if").words
    ledger.refresh("2026-02")
    page = user.get("/homes/535001").words
    assert "CMS's last stars, of January 2026" in page
    assert "Overall 2 [2 stars] Ours for February 2026" in page


def test_measures_stand_beside_their_cuts_and_the_states(demo, tmp_path):
    """The guide gives falls 80 points up to 2.46%, and 60 up to 3.56%."""
    averages = '{"type":"averages","state":"WY","date":"2026-06-01","values":{"410":4.25}}'
    (tmp_path / "averages.jsonl").write_text(averages)
    demo.ledger.ingest(tmp_path / "averages.jsonl")
    assert "major injury 3.00% 4.25% 60 of 100 2.46% (+20)" in demo.get("/homes/535001").words


def test_the_coming_quality_star_is_told_as_show_tells_it(demo, fivestar, tmp_path):
    records = mds.write_table(tmp_path / "mds.csv", mds.home("535001", 90))
    demo.ledger.append_measures(demo.ledger.measures(records, quarter="2026Q1").rates)
    stars = re.search(r"Coming quality star, 2026-07: (.*?), with", fivestar("show", "535001").text)
    assert f"Coming quality star, July 2026: {stars[1]}, with" in demo.get("/homes/535001").words


def test_what_if_takes_every_control_and_stores_nothing(demo):
    head, path = demo.ledger.head(), "/homes/535001/what-if"
    assert "score 11 → 8" in demo.get(path, **{"F689_2025-10-10_complaint": "deleted"}).words
    assert "3.00% → 2.46% (60 → 80 points)" in demo.get(path, ls_falls="2.46").words
    assert re.search(r"\+\d+ Adjusted RN hours", demo.get(path, rn_hours="0.5").words)
    assert re.search(
        "\N{MINUS SIGN}" r"\d+ Adjusted total hours", demo.get(path, other_hours="-0.5").words
    )
    assert "Standard survey of May 31, 2026" in demo.get(path, clean_survey="on").words
    for slip in ({"rn_hours": "NaN"}, {"rn_hours": "13"}, {"ls_falls": "101"}):
        assert "That cannot be tried" in demo.get(path, **slip).words
    assert demo.ledger.head() == head


def test_a_tried_deletion_is_the_relief_that_its_packet_asks_for(demo):
    page = demo.get("/homes/535001/what-if", **{"F689_2025-10-10_complaint": "deleted"})
    packet = demo.client.get(re.search(r'href="([^"]*packet[^"]*)"', page.text)[1])
    asked = demo.ledger.report("535001", delete=["F689@2025-10-10"])
    assert packet.data == exhibit_bytes(asked) != demo.get("/homes/535001/packet").data
    assert packet.headers["Content-Disposition"].startswith("attachment")


def test_watching_takes_a_pasted_list_whole_or_not_at_all(small):
    assert "No homes are watched yet" in small.get("/").words
    page = small.post("/watch", homes="535001\r\nNowhere Manor\r\n")
    assert ("'Nowhere Manor'" in page.words, small.ledger.watched()) == (True, {})
    page = small.post("/watch", homes="535001\r\n\r\nhome 535003\r\n", list="North")
    assert "Added 2 homes to North" in page.words
    small.post("/watch", homes="535001", stop="")
    assert "1 home in January 2026" in small.get("/", list="north").words
    assert "6 homes in January 2026" in small.get("/", state="WY").words
    assert "Home 535003" in small.get("/portfolio.html").text


@pytest.mark.parametrize(
    ("path", "told"),
    [
        ("/homes/999999", "No home in the ledger has the CCN or name '999999'"),
        ("/homes/535001?month=2020-01", "The ledger starts at January 2026"),
        ("/homes/535001/record/lunch", "There is no such page"),
        ("/history/99999/undo", "There is no such page"),
    ],
)
def test_what_cannot_be_shown_says_why(small, path, told):
    page = small.client.get(path)
    assert page.status_code == 404
    assert told in page.text.replace("&#39;", "'")


def test_a_closed_home_keeps_its_page(small, tmp_path):
    small.ledger.ingest(release(tmp_path, "2026-02", homes(5)))
    assert "not listed after January 2026" in small.get("/homes/535006").words


def test_sentences_get_dates_in_words_but_file_names_are_left_alone():
    told = words.plain("in 2026-06, 8.000 -> 64.250 on 2026-04-30. `a<b` 2026-04.csv 0.68043 100")
    assert told.replace("\xa0", " ") == (
        "in June 2026, 8 → 64.25 on Apr 30, 2026. <code>a&lt;b</code> 2026-04.csv 0.68043 100"
    )


def test_a_gauge_has_the_best_on_the_right_whichever_way_the_value_runs():
    falls = Bands.of([[100, 0, 10], [50, 11, 20], [0, 21, 100]])
    hours = Bands.of([[0, 0, 10], [50, 11, 20], [100, 21, 100]])
    assert band_gauge(falls, 5, Decimal(15)) == ([0, 50, 100], [20, 10], 100, 83.33, 50)
    assert band_gauge(hours, 5) == ([0, 50, 100], [11, 21], 0, 16.67, None)


@pytest.mark.parametrize("folders", [["2026-02-AL"], [f"2026-0{n}-RI" for n in (5, 6, 7, 8)]])
def test_real_homes_pages_lead_with_the_stars_in_cms_file(shared, visit, ledger, folders):
    ledger.ingest(*(shared / "cms" / folder for folder in folders))
    header, *rows = read(next((shared / "cms" / folders[-1]).glob("NH_ProviderInfo*")))
    user = visit(ledger)
    for row in rows[::20]:
        stars = [row[header.index(column)] for column in COLUMNS]
        page = user.get(f"/homes/{row[0]}").words
        shown = [re.search(rf"{title} (\S) ", page)[1] for title in TITLES]
        assert shown == [star or words.NOTHING for star in stars], row[0]
