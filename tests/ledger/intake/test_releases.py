"""Snapshots become change events."""

import json
import zipfile
from dataclasses import replace
from hashlib import sha256

import pytest

from fivestar.ledger import Ledger
from support.events import HOME, about, causes, complaint, event, survey, write
from support.releases import (
    CCN,
    CITATION_HEADER,
    Listed,
    citations,
    homes,
    provider_info,
    read,
    release,
    staffed,
    table,
)

COMPLAINT = ("2025-06-10", "NYN", 689, "J")
CYCLES = ("Rating Cycle 1 Health Deficiency Score", "Rating Cycle 2/3 Health Deficiency Score")
STAR, SCORE = "Health Inspection Rating", "Total Weighted Health Survey Score"


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "fivestar.db")


@pytest.fixture
def month(tmp_path, ledger):
    """Ingest a release of six homes, the first of which scores 4 and has these citations too."""

    def ingest(month, *more, name=None, **changes):
        first, *others = homes()
        first = replace(first, citations=[*first.citations, *more], **changes)
        return ledger.ingest(release(tmp_path, month, [first, *others], name))

    return ingest


def news(result):
    return {
        kind: n for kind, n in result.by_type.items() if kind not in ("published", "release_file")
    }


def score(ledger, month=None, **view):
    return ledger.show(HOME, month, **view).rating.inspection_score


def test_an_unchanged_home_appends_only_its_listing(month):
    assert news(month("2025-08")) == {"facility": 6, "survey": 12}
    assert news(month("2025-09")) == {}


def test_the_same_release_in_any_wrapping_appends_nothing(month, ledger, tmp_path):
    month("2025-08")
    folder = tmp_path / "2025-08"
    with zipfile.ZipFile(tmp_path / "archive.zip", "w") as archive:
        for path in folder.iterdir():
            archive.write(path, f"a/b/{path.name}")
    header, *rows = read(folder / "citations.csv")
    shuffled = table(tmp_path / "shuffled.csv", header, rows[::-1] + rows[:2])
    for path in (folder, tmp_path / "archive.zip", shuffled, folder / "provider.csv"):
        assert ledger.ingest(path).appended == 0


def test_an_event_knows_its_file_digest_and_line(month, ledger, tmp_path):
    month("2025-08", COMPLAINT)
    row = next(row for row in ledger.events(HOME, "survey") if row.date == "2025-06-10")
    digest = sha256((tmp_path / "2025-08" / "citations.csv").read_bytes()).hexdigest()
    assert (row.file, row.digest, row.line, row.known_on, row.format) == (
        "citations.csv",
        digest,
        4,
        "2025-08-01",
        1,
    )


@pytest.mark.parametrize(
    ("listed", "outcome", "points"),
    [([COMPLAINT], "upheld", 75), ([(*COMPLAINT[:3], "D")], "changed", 4), ([], "deleted", 0)],
)
def test_the_end_of_a_dispute_is_an_idr_outcome(month, ledger, listed, outcome, points):
    month("2025-08", COMPLAINT)
    assert news(month("2025-09", (*COMPLAINT, "IDR"))) == {"dispute": 1}
    assert news(month("2025-10", *listed)) == {"idr_outcome": 1}
    assert [row.event.outcome for row in ledger.events(type="idr_outcome")] == [outcome]
    assert [score(ledger, m) for m in ("2025-08", "2025-09", "2025-10")] == [
        60.25,
        4,
        4 + points * 3 / 4,
    ]
    assert score(ledger, "2025-08", restate=True) == 4 + points * 3 / 4


def test_a_citation_that_vanishes_is_withdrawn(month, ledger):
    month("2025-08", COMPLAINT)
    assert news(month("2025-09")) == {"citation_changed": 1}
    assert "CMS withdrew F689" in causes(ledger, "2025-09")[0].text


def test_a_citation_that_ages_out_of_the_file_is_not(month, ledger):
    month("2025-10", ("2022-10-10", "NYN", 689, "J"), ("2023-01-05", "YNN", 880, "D"))
    assert news(month("2025-11")) == {"aged_out": 2}
    assert news(month("2025-12")) == {}
    assert score(ledger, "2025-10", restate=True) == 4 + 75 / 4
    assert [cause.kind for cause in causes(ledger, "2025-11")] == ["ageing"]


def test_a_homes_last_citation_can_be_withdrawn(ledger, tmp_path):
    for when, cited in (("2025-08", [COMPLAINT]), ("2025-09", [])):
        ledger.ingest(release(tmp_path, when, [Listed(HOME, citations=cited), *homes()[1:]]))
    assert (score(ledger, "2025-08"), score(ledger)) == (56.25, 0)


def test_a_corrected_survey_date_leaves_no_phantom(ledger, tmp_path):
    for when, latest in (("2025-08", "2025-03-03"), ("2025-09", "2025-03-05")):
        home = Listed(HOME, [latest, "2024-03-04"], [("2024-03-04", "YNN", 880, "G")])
        ledger.ingest(release(tmp_path, when, [home]))
    assert score(ledger) == 20 / 4


def test_a_reissue_replaces_its_month(month, ledger):
    head = month("2025-08", COMPLAINT).head
    assert news(month("2025-08", (*COMPLAINT[:3], "D"), name="again")) == {
        "superseded": 1,
        "survey": 1,
    }
    assert (score(ledger), score(ledger, log_head=head)) == (7, 60.25)


def test_a_back_filled_month_is_undone_at_the_next_release(month, ledger):
    month("2025-08")
    month("2025-10")
    month("2025-09", COMPLAINT)
    assert [score(ledger, m) for m in ("2025-08", "2025-09", "2025-10")] == [4, 60.25, 4]


def test_a_missing_home_has_closed_only_if_its_state_is_plainly_covered(month, ledger, tmp_path):
    month("2025-08")
    assert news(ledger.ingest(release(tmp_path, "2025-09", homes()[:2]))) == {}
    assert news(
        ledger.ingest(release(tmp_path, "2025-10", homes(prefix="415", state="RI")))
    ).keys() == {"facility", "survey"}
    assert news(ledger.ingest(release(tmp_path, "2025-11", homes()[1:]))) == {"closure": 1}
    assert news(month("2025-12")) == {"facility": 1}
    assert [len(ledger.ratings(f"2025-{m}", state="WY")) for m in ("09", "10", "11", "12")] == [
        6,
        6,
        5,
        6,
    ]


def test_a_missing_column_says_nothing(month, ledger, tmp_path):
    month(
        "2025-07",
        (*COMPLAINT, "IDR"),
        columns=staffed(1.3, 5.1, 4.5) | {"Special Focus Status": "SFF", "Chain Name": "Acme"},
    )
    folder = release(
        tmp_path, "2025-08", [replace(homes()[0], citations=[*homes()[0].citations, COMPLAINT])]
    )
    header, *rows = read(folder / "citations.csv")
    table(
        folder / "citations.csv", header[:-3] + header[-1:], [row[:-3] + row[-1:] for row in rows]
    )
    assert news(ledger.ingest(folder)) == {}
    (rating,) = ledger.ratings(chain="acm")
    assert (rating.inspection_score, rating.unrated, rating.staffing_score) == (
        4,
        "special_focus",
        380,
    )


def test_citations_for_some_homes_leave_the_others_to_cmss_scores(ledger, tmp_path):
    listed = homes(columns=dict(zip(CYCLES, (40, 8), strict=True)))
    ledger.ingest(
        provider_info(tmp_path / "p.csv", "2025-08", listed),
        citations(tmp_path / "c.csv", "2025-08", listed[:5]),
    )
    found = [(r.inspection_basis, r.inspection_score) for r in ledger.ratings()]
    assert found[-2:] == [("computed", 20), ("published_scores", 40 * 3 / 4 + 8 / 4)]


def test_a_typed_survey_cannot_land_on_published_scores(ledger, tmp_path, fivestar):
    ledger.ingest(
        provider_info(
            tmp_path / "p.csv", "2025-08", homes(columns=dict(zip(CYCLES, (40, 8), strict=True)))
        )
    )
    told = fivestar("ingest", write(tmp_path, [complaint("2025-08-10", "F689 J")])).text
    assert score(ledger) == 32
    for text in (told, fivestar("show", HOME).text):
        assert "are not counted: no citations came for this home; CMS's HealthCitations" in text


def test_cmss_star_opens_only_where_the_scores_agree(month, ledger):
    month("2025-08", columns={STAR: 2, SCORE: "4.000"})
    month("2025-09", columns={STAR: 3, SCORE: "4.000"})
    month("2025-11", columns={STAR: 1, SCORE: "9.000"})
    found = [ledger.show(HOME, m).rating for m in ("2025-08", "2025-09", "2025-11")]
    assert [(r.inspection, r.inspection_star) for r in found] == [
        (2, "opening"),
        (3, "cms"),  # six homes are part of a state, so CMS's star stands at an equal score
        (3, "held"),
    ]
    tallies = {t.figure: t[1:] for t in ledger.reconcile("2025-08").tallies}
    assert tallies == {
        "inspection": ("opening", 0, 0, 1),
        "inspection_score": ("computed", 1, 1, 0),
    }
    found = [(d.figure, d.ours, d.cms) for d in ledger.reconcile("2025-11").differences]
    assert ("inspection", 3, 1) in found


def test_old_hours_give_way_to_cmss_later_star(month, ledger):
    month("2025-08", columns=staffed(1.3, 5.1, 4.5))
    month("2025-09", columns={"Staffing Rating": 2})
    month("2025-10", columns={"Staffing Rating": 2})
    found = [ledger.show(HOME, m).rating for m in ("2025-09", "2025-10")]
    assert [(r.staffing, r.staffing_basis) for r in found] == [(5, "computed"), (2, "published")]


def test_cmss_cut_points_hold_for_their_month(ledger, tmp_path):
    folder = release(tmp_path, "2025-08", homes())
    ranges = ["0.000-12.000", "12.001-16.000", "16.001-20.000", "20.001-23.999", ">23.999"]
    table(
        folder / "lines.csv",
        ["State", "5 Stars", "4 Stars", "3 Stars", "2 Stars", "1 Star"],
        [["WY", *ranges]],
    )
    ledger.ingest(folder)
    assert [r.inspection for r in ledger.ratings()] == [5, 5, 5, 4, 3, 1]
    assert [ledger.show(HOME, m).cut_points.basis for m in ("2025-08", "2025-09")] == [
        "published",
        "state",
    ]


def test_the_archives_other_files_are_skipped_in_one_line(ledger, tmp_path, fivestar):
    folder = release(tmp_path, "2025-08", homes())
    fire = [
        HOME,
        "x",
        "WY",
        "2025-07-01",
        "Fire Safety",
        "K",
        "0353",
        "L",
        "Deficient",
        *"YNNNN",
        "2025-08-01",
    ]
    table(folder / "fire.csv", [*CITATION_HEADER, "Tag Version"], [[*fire, "New"]])
    table(folder / "unmarked.csv", CITATION_HEADER, [fire])
    table(
        folder / "dates.csv",
        [CCN, "Survey Date", "Type of Survey", "Processing Date"],
        [[HOME, "2025-07-01", "Fire Safety Standard", "2025-08-01"]],
    )
    table(
        folder / "swing.csv", [CCN, "Measure Code", "Score"], [["53U001", "S_038_02_ADJ_RATE", 1]]
    )
    table(folder / "owners.csv", [CCN, "Owner Name"], [[HOME, "x"]])
    table(folder / "novel.csv", [CCN, "Something New"], [[HOME, "x"]])
    (folder / "guide.pdf").write_bytes(b"%PDF-1.7")
    (folder / "manifest.json").write_text('[{"name": "x", "type": "dataset"}]')
    result = fivestar("ingest", folder)
    assert result.err.count("Skipped") == 1
    assert "Skipped 3 files" in result.err
    assert "Something New" in result.text  # not known to be needless, so named with its titles
    assert [r.inspection_score for r in ledger.ratings()] == [4, 8, 12, 16, 20, 24]


def test_an_undated_table_needs_a_month(tmp_path, fivestar):
    rows = [[HOME, "S_038_02_ADJ_RATE", 1]]
    assert (
        "give --month"
        in fivestar("ingest", table(tmp_path / "q.csv", [CCN, "Measure Code", "Score"], rows)).text
    )
    assert "Release 2025-09" in fivestar("ingest", "q.csv", "--month", "2025-09").out
    assert (
        "Release 2025-10"
        in fivestar("ingest", (tmp_path / "q.csv").rename(tmp_path / "q_Oct2025.csv")).out
    )


def test_a_home_across_two_api_pages(ledger, tmp_path):
    header, *rows = read(citations(tmp_path / "c.csv", "2025-08", homes(3)))
    fields = [title.lower().replace(" ", "_").replace("(ccn)", "ccn") for title in header]
    for start in (0, 4):
        results = [dict(zip(fields, row, strict=True)) for row in rows[start : start * 9 or 4]]
        page = {"count": len(rows), "results": results, "query": {"offset": start}}
        (tmp_path / f"{start}.json").write_text(json.dumps(page))
    assert "535002 is left out" in ledger.ingest(tmp_path / "0.json").warnings[0]
    assert [r.inspection_score for r in ledger.ratings()] == [4]
    ledger.ingest(tmp_path / "0.json", tmp_path / "4.json")
    assert [r.inspection_score for r in ledger.ratings()] == [4, 8, 12]


def test_a_typed_survey_and_cmss_listing_of_it_are_one(month, ledger, tmp_path):
    month("2025-07")
    ledger.ingest(
        write(tmp_path, [complaint("2025-06-10", "689 J"), survey("2025-03-03", "F800 D")])
    )
    month("2025-08")  # it lags
    month("2025-09", COMPLAINT)
    assert [score(ledger, m) for m in ("2025-08", "2025-09")] == [4, 60.25]


@pytest.mark.parametrize("flagged_first", [True, False])
def test_a_typed_outcome_outlasts_a_release_that_still_shows_the_dispute(
    month, ledger, tmp_path, flagged_first
):
    month("2025-08", (*COMPLAINT, "IDR") if flagged_first else COMPLAINT)
    won = about(
        "idr_outcome", "2025-08-20", "2025-06-10", tag="F-0689", outcome="changed", severity="G"
    )
    ledger.ingest(write(tmp_path, [won]))
    month("2025-09", (*COMPLAINT, "IDR"))
    assert score(ledger) == 4 + 20 * 3 / 4
    month("2025-10", (*COMPLAINT[:3], "D"))  # CMS's own last word
    assert score(ledger) == 4 + 4 * 3 / 4


def test_a_typed_closure_is_not_undone_by_a_release_that_lags(month, ledger, tmp_path):
    month("2025-08")
    ledger.ingest(write(tmp_path, [event("closure", "2025-08-10")]))
    month("2025-09")
    assert HOME not in [rating.ccn for rating in ledger.ratings()]
    assert [(d.ccn, d.figure) for d in ledger.reconcile().differences] == [(HOME, "listed")]


def test_a_typed_survey_changes_no_citation_that_cms_lists(month, ledger, tmp_path):
    month("2025-08", COMPLAINT)
    ledger.ingest(
        write(tmp_path, [complaint("2025-06-10", "F689 L", "F880 D", known_on="2025-08-20")])
    )
    assert score(ledger) == 4 + (75 + 4) * 3 / 4
