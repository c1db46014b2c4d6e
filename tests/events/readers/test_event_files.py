"""The user's own events, in each format, and what is wrong with them."""

import io
import json
from datetime import date

import pytest
import xlsxwriter
from freezegun import freeze_time

from fivestar.events.base import Draft, Origin
from fivestar.events.inspection import Citation, Survey
from fivestar.ledger import Ledger, Refused
from support.events import (
    HOME,
    about,
    causes,
    complaint,
    event,
    facility,
    ledger_of,
    state_of,
    survey,
    write,
)
from support.releases import read, table

EVENTS = [
    facility(state="WY"),
    survey("2024-08-15"),
    survey("2025-08-15", "F880 D", "F689 G"),
    complaint("2025-08-15", "F600 D"),
    about("revisit", "2025-09-02", "2025-08-15", number=2),
    about("idr_outcome", "2025-10-20", "2025-08-15", tag="F689", outcome="changed", severity="D"),
]
SHEET = [
    [
        "Type",
        "CCN",
        "Date",
        "Name",
        "State",
        "Kind",
        "Tag",
        "Severity",
        "Survey date",
        "Number",
        "Outcome",
    ],
    ["facility", 535001, "1/1/2024", "Home 535001", "wy", "", "", "", "", "", ""],
    ["survey", 535001, "8/15/2024", "Home 535001", "", "Standard", "", "", "", "", ""],
    ["survey", 535001, "8/15/2025", "", "", "standard", 880, "d", "", "", ""],
    ["survey", 535001, "8/15/2025", "", "", "standard", "F-0689", "G", "", "", ""],
    ["survey", 535001, "15 Aug 2025", "", "", "complaint", "f600", "D", "", "", ""],
    ["revisit", 535001, "9/2/2025", "", "", "", "", "", "8/15/2025", 2, ""],
    ["IDR outcome", 535001, "2025-10-20", "", "", "", "689", "D", "8/15/2025", "", "Changed"],
]


@pytest.fixture
def ledger(tmp_path):
    return ledger_of(tmp_path, *EVENTS)


def score(ledger, month=None, **view):
    return ledger.show(HOME, month, **view).rating.inspection_score


def test_every_format_gives_the_same_events(ledger, tmp_path, fivestar, monkeypatch):
    assert score(ledger) == (4 + 4 + 4) * 1.5 * 3 / 4
    (tmp_path / "array.json").write_text(json.dumps(EVENTS, indent=2))
    table(tmp_path / "sheet.csv", SHEET[0], SHEET[1:])
    with xlsxwriter.Workbook(tmp_path / "sheet.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["Our surveys"], [], *SHEET]):
            sheet.write_row(number, 0, row)
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(write(tmp_path, EVENTS).read_bytes()))
    )
    for name in ("array.json", "sheet.csv", "sheet.xlsx", "-"):
        assert fivestar("ingest", name, "--db", f"{name}.db".lstrip("-")).code == 0
        assert [row.body for row in Ledger(f"{name}.db".lstrip("-")).events()] == [
            row.body for row in ledger.events()
        ]
    assert ledger.ingest(tmp_path / "sheet.xlsx", tmp_path / "array.json").appended == 0


@pytest.mark.parametrize("name", ["blank.csv", "blank.xlsx"])
def test_a_template_is_a_sheet_with_no_events(fivestar, name):
    assert fivestar("template", name).code == 0
    assert "Nothing new" in fivestar("ingest", name).out
    assert "exists already" in fivestar("template", name).text


def test_a_filled_template(fivestar, tmp_path):
    fivestar("template", "t.csv")
    (header,) = read(tmp_path / "t.csv")
    table(tmp_path / "t.csv", header, [[facility().get(title, "") for title in header]])
    assert "1 facility" in fivestar("ingest", "t.csv").out


def test_all_faults_are_listed_at_once_and_nothing_is_appended(ledger, tmp_path, fivestar):
    faults = [
        (
            about("idr_outcome", "2025-11-01", "2025-08-14", tag="F689", outcome="deleted"),
            "home 535001 has no citation F689 on a survey of 2025-08-14; "
            "F689 was cited on the standard survey of 2025-08-15",
        ),
        (
            about("revisit", "2025-11-01", "2025-08-01", number=2),
            "home 535001 has no survey of 2025-08-01; "
            "the nearest is the standard survey of 2025-08-15",
        ),
        (complaint("2025-11-01", ccn="535002"), "unknown CCN 535002; did you mean 535001?"),
        (event("survy", "2025-11-01"), "unknown type 'survy'; did you mean \"survey\"?"),
        (complaint("2025-11-01", notes="x"), "unknown field 'notes'; did you mean \"note\"?"),
        (complaint("2025-02-30"), "date: '2025-02-30' is not a date"),
        (complaint("2199-01-01"), "2199-01-01 is in the future"),
        (complaint("2025-11-01", known_on="2025-10-01"), "known_on 2025-10-01 is before"),
        (complaint("2025-11-01", known_on="2199-10-01"), "known_on 2199-10-01 is in the future"),
        (
            complaint("2025-11-01", "F689 M"),
            "citations: severity: 'M' is not a scope and severity letter",
        ),
        (complaint("2025-11-01", "K353 F"), "K353 is not a health tag"),
        (
            about("dispute", "2025-08-01", "2025-08-15", tag="F880"),
            "2025-08-01 is before the survey",
        ),
        (
            about("idr_outcome", "2025-11-01", "2025-08-15", tag="F880", outcome="changed"),
            'an outcome of "changed" needs the new severity',
        ),
        (event("survey", "2025-11-01"), 'the field "kind" is missing'),
        (event("qm_refresh", "2025-11-01", values={"410": 101}), "measure 410 cannot be 101"),
        ({"type": "retraction", "date": "2025-11-01", "event": 99}, "there is no event 99"),
        (event("published", "2025-11-01"), "unknown type 'published'"),
    ]
    path = write(
        tmp_path, [complaint("2025-11-05", "F812 D"), *(bad for bad, _ in faults)], "bad.jsonl"
    )
    path.write_text(path.read_text() + '{"type": "closure",\n' + json.dumps(facility("x")))
    head, result = ledger.head(), fivestar("ingest", "bad.jsonl")
    assert (result.code, ledger.head()) == (1, head)
    for line, cause in enumerate(
        [*(cause for _, cause in faults), "not valid JSON", "ccn: 'x' is not a CCN"], 2
    ):
        assert f"bad.jsonl, line {line}: {cause}" in result.text


def test_a_retraction_counts_from_when_it_is_known(ledger, tmp_path):
    ledger.ingest(write(tmp_path, [{"type": "retraction", "date": "2025-12-10", "event": 4}]))
    assert (score(ledger, "2025-12"), score(ledger, "2026-01")) == (13.5, 9)
    assert score(ledger, "2025-12", restate=True) == 9
    assert (
        "F600 of the complaint survey of 2025-08-15 was retracted"
        in causes(ledger, "2026-01")[0].text
    )
    ledger.ingest(write(tmp_path, [{"type": "retraction", "date": "2026-02-10", "event": 7}]))
    assert (score(ledger, "2026-02"), score(ledger, "2026-03")) == (9, 13.5)


@pytest.mark.parametrize(
    "correction",
    [
        complaint("2025-08-15", "F600 E", corrects=4, known_on="2025-12-10"),
        {
            "type": "correction",
            "date": "2025-12-10",
            "event": 4,
            "replacement": complaint("2025-08-15", "F600 E"),
        },
    ],
)
def test_a_correction_replaces_an_event(ledger, tmp_path, correction):
    ledger.ingest(write(tmp_path, [correction]))
    assert (score(ledger, "2025-12"), score(ledger, "2026-01")) == (13.5, 16 * 1.5 * 3 / 4)
    assert score(ledger, "2025-12", restate=True) == 18


def test_a_restatement_does_not_move_new_facts_earlier(ledger, tmp_path):
    ledger.ingest(write(tmp_path, [complaint("2025-09-10", "F812 F", known_on="2026-01-10")]))
    assert score(ledger, "2025-12", restate=True) == 13.5


def test_a_dry_run_says_what_would_change_and_stores_nothing(tmp_path, fivestar):
    path = write(tmp_path, state_of(range(4, 41, 4)))
    assert "would append 30 events" in fivestar("ingest", path, "--dry-run").text
    assert not (tmp_path / "fivestar.db").exists()
    head = Ledger().ingest(path).head
    told = fivestar(
        "ingest", write(tmp_path, [complaint("2025-10-10", "F689 L")]), "--dry-run"
    ).text
    assert ("overall 5 -> 1" in told, Ledger().head()) == (True, head)


def test_events_made_in_python(ledger):
    found = Survey(
        ccn=HOME, date=date(2025, 11, 5), kind="complaint", citations=(Citation("F812", "D"),)
    )
    assert ledger.append([Draft(found, Origin("a script"))]).appended == 1
    assert score(ledger) == 18


def test_the_clock_moves_no_rating_but_refresh_does(ledger, fivestar):
    with freeze_time("2026-09-15"):
        assert "Refresh 2025-11 (older than this month" in fivestar("show", HOME).text
        with pytest.raises(Refused, match="in the future"):
            ledger.refresh("2026-10")
        assert [ledger.refresh().appended for _ in range(2)] == [1, 0]
        assert "Refresh 2026-09." in fivestar("show", HOME).text
        assert "a projection" in fivestar("show", HOME, "--as-of", "2026-10").text
    assert score(ledger) == 8 * 1.5 * 3 / 4 + 4 / 4


def test_events_known_together_apply_in_the_order_that_they_happened(ledger, tmp_path):
    known = {"known_on": "2026-01-01"}
    newest_first = [
        about("idr_outcome", "2025-12-20", "2025-08-15", tag="F880", outcome="upheld", **known),
        event("special_focus", "2025-12-20", status="exited", **known),
        event("special_focus", "2025-11-20", status="entered", **known),
        about("dispute", "2025-11-20", "2025-08-15", tag="F880", known_on="2026-02-01"),
    ]
    ledger.ingest(write(tmp_path, newest_first))
    assert (score(ledger), ledger.show(HOME).rating.special_focus) == (13.5, False)


def test_a_later_outcome_brings_back_a_deleted_citation(ledger, tmp_path):
    deleted = about("idr_outcome", "2025-11-10", "2025-08-15", tag="F600", outcome="deleted")
    ledger.ingest(
        write(
            tmp_path,
            [deleted, deleted | {"date": "2025-12-10", "outcome": "changed", "severity": "E"}],
        )
    )
    assert (score(ledger, "2025-12"), score(ledger), score(ledger, restate=True)) == (9, 18, 18)


def test_an_upheld_citation_cannot_have_a_new_letter(ledger, tmp_path):
    upheld = about("idr_outcome", "2025-11-10", "2025-08-15", tag="F880", outcome="upheld")
    with pytest.raises(Refused, match="F880 was not cited at G"):
        ledger.ingest(write(tmp_path, [upheld | {"severity": "G"}]))
    assert ledger.ingest(write(tmp_path, [upheld | {"severity": "D"}])).appended == 1


def test_correcting_a_surveys_date_cannot_lose_its_outcome(ledger, tmp_path):
    moved = [EVENTS[2] | {"date": "2025-08-16", "corrects": 3}]
    with pytest.raises(Refused, match=r"event 6 \(idr_outcome\) names the survey of 2025-08-15"):
        ledger.ingest(write(tmp_path, moved))
    moved += [EVENTS[n - 1] | {"survey_date": "2025-08-16", "corrects": n} for n in (5, 6)]
    ledger.ingest(write(tmp_path, moved))
    assert score(ledger) == 13.5


def test_a_clean_surveys_row_may_say_no_to_the_marks(ledger, tmp_path):
    header = ["type", "ccn", "date", "kind", "tag", "severity", "past_noncompliance"]
    ledger.ingest(
        table(tmp_path / "s.csv", header, [["survey", HOME, "12/1/25", "Standard", "", "", "N"]])
    )
    assert ledger.show(HOME).inspection.cycles[0][1:4:2] == (date(2025, 12, 1), 4)


def test_a_measures_quarters_on_rows_of_their_own_dates(ledger, tmp_path):
    header = ["type", "ccn", "date", "measure", "value", "denominator", "quarter"]
    rows = [
        ["qm_refresh", HOME, f"2026-0{3 * n}-30", 410, value, 30, f"2026Q{n}"]
        for n, value in ((1, 10), (2, 5))
    ]
    with pytest.raises(Refused, match="line 3: measure 410 has rows of several dates"):
        ledger.ingest(table(tmp_path / "q.csv", header[:-1], [row[:-1] for row in rows]))
    others = dict.fromkeys(["401", "406", "407", "451", "479", "481", "551", "552"], 1)
    ledger.ingest(
        table(tmp_path / "q.csv", header, rows),
        write(tmp_path, [event("qm_refresh", "2026-01-01", values=others)]),
    )
    falls = next(n for n in ledger.show(HOME).quality.long_stay.lines if n.measure == "ls_falls")
    assert float(falls.value) == (10 * 30 + 5 * 30) / 60 / 100
