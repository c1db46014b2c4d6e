"""CMS's archives of every age, and its tables as researchers keep them."""

import json
import re
from datetime import date, timedelta

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fivestar.events.errors import Refused
from fivestar.events.readers import cells
from fivestar.ledger import Ledger
from support.cms import daily_rows, tables, zipped
from support.releases import (
    CCN,
    Listed,
    citations,
    homes,
    read,
    release,
    staffed,
    table,
)
from support.submissions import daily

COUNTS = ("Rating Cycle 1 Total Number of Health Deficiencies", "Rating Cycle 1 Total Health Score")


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "fivestar.db")


def rated(ledger, ccn, month=None):
    return next(rating for rating in ledger.ratings(month) if rating.ccn == ccn)


def told(result):
    return " ".join(result.warnings)


def complained(letter, day="2025-05-05"):
    """535001 scores 4 for its surveys, and three quarters of a complaint of the last year."""
    listed = homes()
    listed[0].citations.append((day, "NYN", 689, letter))
    return listed


def write_zip(path, files):
    path.write_bytes(zipped(files))
    return path


@pytest.mark.parametrize(
    ("ingests", "ccn", "expected"),
    [
        (["short-titles/*.zip"], "535901", {"inspection_score": 2, "rn_hprd": 0.6}),
        (["short-titles/*.zip"], "535906", {"special_focus": True}),
        (["two-issues"], "535901", {"inspection_score": 10.4}),
        (["filtered*/release", "filtered*/*.csv"], "535906", {"inspection_score": 38.75}),
        (["filtered*/*.csv", "filtered*/release/p*"], "535906", {"inspection_score": 38.75}),
        (["stata/stata"], "535903", {"inspection_score": 27.5}),
        (["pbj-api-json"], "535901", {"rn_hprd": 0.8}),
        (["panel"], "535901", {"refresh": "2026-03"}),
    ],
)
def test_the_shared_cases(shared, ledger, ingests, ccn, expected):
    for pattern in ingests:
        ledger.ingest(*(shared / "cases/archives").glob(pattern))
    rating = rated(ledger, ccn)
    assert {name: getattr(rating, name) for name in expected} == expected


def test_the_director_of_nursing_counts_in_2017(shared, ledger):
    ledger.ingest(shared / "cases/archives/pbj-2017q1")
    [row] = ledger.events(type="pbj_quarter")
    assert row.event.all_days.rn * 10 == row.event.all_days.resident_days * 8


def test_hours_of_2017_are_told_and_not_rated(fivestar):
    fivestar("ingest", daily("2017Q1"))  # each day 8 RN hours of 40, for 10 residents
    said = " ".join(fivestar("show", "535001").out.split())
    assert "STAFFING: no rating" in said
    assert "in 2017Q1 they were 0.80000 RN and 4.00000 total" in said


def test_a_survey_in_a_release_has_at_most_500_tags(tmp_path, ledger):
    def cited(count):
        home = Listed("535001", citations=[("2025-03-03", "YNN", n, "D") for n in range(count)])
        return release(tmp_path, "2025-06", [home], name=str(count))

    with pytest.raises(
        Refused, match="line 502: home 535001, 2025-03-03: a survey has at most 500"
    ):
        ledger.ingest(cited(501))
    ledger.ingest(cited(500))
    assert max(len(row.event.citations) for row in ledger.events(type="survey")) == 500


def test_short_titles(tmp_path, ledger):
    provider = {
        **{"PROVNUM": "535001", "PROVNAME": "A", "STATE": "WY", "SFF": "N", "RNHRD": 0.6},
        **{"TOTHRD": 3.7, "adj_rn": 0.6, "adj_total": 3.7, "FILEDATE": "2020-02-01"},
        **{f"cycle_{n}_survey_date": f"{2020 - n}-08-12" for n in (1, 2, 3)},
        "staffing_rating_fn": "Newly certified nursing home with less than 12-15 months of data",
    }
    cited = {
        **{"PROVNUM": "535001", "survey_date_output": "2019-08-12", "DEFPREF": "F", "TAG": "0812"},
        **{
            "SCOPE": "E",
            "DEFSTAT": "",
            "standard": "Y",
            "complaint": "N",
            "FILEDATE": "2020-02-01",
        },
    }
    files = {
        "ProviderInfo": provider,
        "HealthDeficiencies": cited,
        "FireSafetyDeficiencies": cited | {"DEFPREF": "K", "NEW_OLDTAG": "new"},
        "Penalties": {"PROVNUM": "535001", "pnlty_type": "Fine"},
        "StateAverages": {"STATE": "WY", "RNHRD": 0.7, "QM410": 3.5, "FILEDATE": "2020-02-01"},
    }
    for name, row in files.items():
        table(tmp_path / "old" / f"{name}_Download.csv", row, [row.values()])
    result = ledger.ingest(tmp_path / "old")
    assert result.skipped == ["FireSafetyDeficiencies_Download.csv"]
    rating = rated(ledger, "535001")
    assert (rating.inspection_score, rating.rn_hprd) == (8 / 2, 0.6)
    assert next(ledger.events(type="staffing_hours")).event.one_star is None  # 12 is no code there
    assert next(ledger.events(type="averages")).event.values == {"410": 3.5}


def as_stata(rows):
    return [[cells.key(title)[:32] for title in rows[0]], *rows[1:]]


def as_stata_from_the_api(rows):
    return [[re.sub(r"\W+", "_", t.lower()).strip("_")[:32] for t in rows[0]], *rows[1:]]


def as_r(rows):
    titles = ["", *(re.sub(r"\W", ".", title) for title in rows[0])]
    spelt = {"F": "FALSE", "": "NA"}
    return [titles, *([n, *(spelt.get(c, c) for c in row)] for n, row in enumerate(rows[1:], 1))]


@pytest.mark.parametrize("way", [as_stata, as_stata_from_the_api, as_r, "parquet", "json"])
def test_as_researchers_save_them(tmp_path, ledger, way):
    listed = homes(columns=staffed(0.5, 3.5, 3.1, **{"Chain Name": ""}))
    listed[0].citations.append(("2025-05-05", "NNY", 812, "F"))
    clean, saved = release(tmp_path, "2025-10", listed), tmp_path / "saved"
    saved.mkdir()
    for path in clean.iterdir():
        if callable(way):
            header, *rows = way(read(path))
            table(saved / path.name, header, rows)
        else:
            frame = pl.read_csv(path, try_parse_dates=True)
            getattr(frame, f"write_{way}")(saved / f"{path.stem}.{way}")
    ledger.ingest(saved)
    other = Ledger(tmp_path / "clean.db")
    other.ingest(clean)
    assert ledger.ratings() == other.ratings()
    rating = rated(ledger, "535001")
    assert (rating.inspection_score, rating.rn_hprd, rating.chain) == (4 + 0.75 * 16, 0.5, None)


def test_a_cut_title_that_fits_two_measures_is_neither(tmp_path, ledger):
    long = "Percentage of long stay residents"
    titles = [f"{long} with a urinary tract infection", f"{long} experiencing one or more falls"]
    header, row = as_stata(
        [["State or Nation", *titles, "Processing Date"], ["WY", 1, 2, "2025-10-01"]]
    )
    result = ledger.ingest(table(tmp_path / "averages.csv", header, [row]))
    assert next(ledger.events(type="averages")).event.values == {"410": 2}
    assert f'"{long} with a urinary tract infection"' in told(result)


def test_parquet_that_is_cut_off(tmp_path, ledger):
    pl.DataFrame({CCN: ["535001"]}).write_parquet(path := tmp_path / "a.parquet")
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(Refused, match="cannot be read as Parquet"):
        ledger.ingest(path)


def test_what_is_not_read_is_named(tmp_path, ledger):
    folder = release(tmp_path, "2025-10", homes(columns={"Owner Name": "joined on"}))
    table(folder / "odd.csv", ["colour", "size"], [["red", 1]])
    table(folder / "vbp.csv", [CCN, "SNF VBP Program Ranking"], [["535001", 1]])
    result = ledger.ingest(folder)
    assert result.skipped == ["vbp.csv"]
    assert "odd.csv is not read: no table that fivestar knows has 'colour', 'size'" in told(result)
    assert '"Rating Cycle 1 Number of Health Revisits"' in told(result)
    assert "Cycle 3" not in told(result)  # CMS no longer published it


def test_a_whole_real_release_lacks_nothing(shared, ledger):
    assert "lacks" not in told(ledger.ingest(shared / "cms/2026-02-AL"))


def test_an_extra_column_in_an_event_sheet(tmp_path, ledger):
    ledger.ingest(release(tmp_path, "2025-10", homes()))
    header = ["ccn", "date", "kind", "tag", "severity", "Surveyor", "waved"]
    row = ["535001", "2025-10-10", "complaint", "F689", "G", "Pat", "N"]
    result = ledger.ingest(table(tmp_path / "mine.csv", header, [row]))
    assert result.by_type == {"survey": 1}
    assert "the column 'Surveyor' is no field" in told(result)
    assert 'Did you mean "waived"?' in told(result)


@pytest.mark.parametrize("padding", [0, 2000], ids=["small", "large"])
def test_stacked_months_are_read_one_by_one(tmp_path, ledger, padding):
    rows = []
    for month, letter in (("2025-11", "E"), ("2025-10", "J")):
        header, *body = read(citations(tmp_path / "one.csv", month, complained(letter)))
        step = 1 if month == "2025-11" else -1  # each month fills one of the two titles for a CCN
        rows += [[*[row[0], ""][::step], *row[1:], "x" * padding] for row in body]
    titles = [CCN, "Federal Provider Number", *header[1:], "Notes"]
    ledger.ingest(table(tmp_path / "panel.csv", titles, rows))
    scores = [rated(ledger, "535001", month).inspection_score for month in ("2025-10", "2025-11")]
    assert scores == [4 + 0.75 * 75, 4 + 0.75 * 8]


def test_the_columns_that_stacked_months_lack_are_named_once(tmp_path, ledger):
    rows = [["535001", 3, f"{month}-01"] for month in ("2025-10", "2025-11")]
    panel = table(tmp_path / "panel.csv", [CCN, "Overall Rating", "Processing Date"], rows)
    assert told(ledger.ingest(panel)).count("is read as ProviderInfo, but lacks") == 1


def test_a_row_of_spaces_in_parquet_is_blank(tmp_path, ledger):
    columns = {CCN: ["  ", "535001"], "Overall Rating": [None, 3]}
    columns["Processing Date"] = [None, date(2025, 10, 1)]
    pl.DataFrame(columns).write_parquet(tmp_path / "provider.parquet")
    ledger.ingest(tmp_path / "provider.parquet")
    assert rated(ledger, "535001").cms_overall == 3


@pytest.mark.parametrize(
    ("day", "is_doubted"),
    [("2025-01-10", True), ("2025-01-01", False), ("2025-01-13", False), ("10/01/2025", False)],
)
def test_a_processing_date_whose_day_and_month_seem_swapped_is_doubted(
    tmp_path, ledger, day, is_doubted
):
    header = [CCN, "Overall Rating", "Processing Date"]
    done = ledger.ingest(table(tmp_path / "provider.csv", header, [["535001", 3, day]]))
    assert ("took 10/01/2025 to have the day first" in told(done)) == is_doubted
    assert ("CMS dates a release the 1st" in told(done)) == is_doubted


@pytest.mark.parametrize("name", ["pbj.json", "pbj.txt"])
@pytest.mark.parametrize("indent", [None, 1])
def test_json_under_a_title_is_named_as_that(tmp_path, ledger, name, indent):
    folder = release(tmp_path, "2025-10", homes())
    text = json.dumps(daily_rows("535001", "2025Q3"), indent=indent)
    (folder / name).write_text(f"# Hours, as saved\n\n{text}")
    cause = f"{name}, line 3: JSON starts here, under other text"
    with pytest.raises(Refused, match=cause):
        ledger.ingest(folder / name)
    assert cause in told(ledger.ingest(folder))


@given(order=st.permutations(range(3)))
def test_the_latest_dated_issue_wins_in_any_order(tmp_path_factory, order):
    folder = tmp_path_factory.mktemp("issues")
    last = complained("D")[:5]  # it withdraws a home, and another's citations
    last[1].citations = []
    for home in last:
        home.columns = dict.fromkeys(COUNTS[:1], len(home.citations) // 2)
    issues = {"10-02": complained("J"), "10-30": complained("G"), "11-07": last}
    paths = [
        write_zip(folder / f"nursing-homes_2025-{day}.zip", tables(folder, "2025-10", listed))
        for day, listed in issues.items()
    ]
    ledger = Ledger(folder / "fivestar.db")
    assert "11-07.zip/citations.csv counts as the later" in told(
        ledger.ingest(*(paths[n] for n in order))
    )
    assert [rating.inspection_score for rating in ledger.ratings()] == [4 + 3, 0, 12, 16, 20]


def test_undated_issues_count_as_named_and_pieces_are_joined(tmp_path, ledger):
    a, b = (citations(tmp_path / f"{x}.csv", "2025-10", complained(x)) for x in "DJ")
    with pytest.raises(Refused, match="name them both, the later last"):
        ledger.ingest(tmp_path)
    ledger.ingest(b, a)
    assert rated(ledger, "535001").inspection_score == 4 + 3
    header, *rows = read(b)
    pieces = [table(tmp_path / f"{n}/part.csv", header, rows[n::2]) for n in (0, 1)]
    assert "twice" not in told(ledger.ingest(*pieces))
    assert rated(ledger, "535001").inspection_score == 4 + 0.75 * 75


def test_a_zip_that_repeats_an_earlier_months_table(tmp_path, ledger):
    files = tables(tmp_path, "2025-07", homes())
    files["provider.csv"] = tables(tmp_path, "2025-09", homes())["provider.csv"]
    result = ledger.ingest(write_zip(tmp_path / "a.zip", files))
    assert [outcome.month for outcome in result.releases] == ["2025-09"]
    assert "2025-09 repeats the HealthCitations of 2025-07" in told(result)
    assert rated(ledger, "535002").inspection_score == 8


@pytest.mark.parametrize("order", ["whole, extract", "extract, provider", "extract provider"])
def test_a_filtered_citations_file_changes_no_score(tmp_path, ledger, order):
    listed = homes()
    for n, home in enumerate(listed, 1):
        home.columns = {
            title.replace("1", cycle): figure
            for cycle in ("1", "2/3")
            for title, figure in zip(COUNTS, (n, 4 * n), strict=True)
        }
    whole = release(tmp_path, "2025-10", listed)
    for home in listed:
        home.citations = [cited for cited in home.citations if cited[2] == 801]
    extract = citations(tmp_path / "f801.csv", "2025-10", listed)
    paths = {"whole": whole, "extract": extract, "provider": whole / "provider.csv"}
    for step in order.split(", "):
        result = ledger.ingest(*map(paths.get, step.split()))
    assert "ProviderInfo counts more citations" in told(result)
    assert [rating.inspection_score for rating in ledger.ratings()] == [4, 8, 12, 16, 20, 24]
    bases = {rating.inspection_basis == "computed" for rating in ledger.ratings()}
    assert bases == {"whole" in order}


def intervals(folder, month, through, quarter=("04/01/2025", "06/30/2025")):
    header = ["Measure Code", *(f"Data Collection Period {e} Date" for e in ("From", "Through"))]
    start = through + timedelta(1)
    years = [
        [code, start.replace(start.year - n - 1), through.replace(through.year - n)]
        for n, code in enumerate(("C_H_CMPL", "P1_H_CMPL", "P2_H_CMPL"))
    ]
    rows = [[*row, f"{month}-01"] for row in (*years, ["STAFFING_LEVELS", *quarter])]
    table(folder / "intervals.csv", [*header, "Processing Date"], rows)
    return folder


@pytest.mark.parametrize(
    ("through", "weight"), [(date(2026, 3, 31), 0.25), (date(2026, 1, 31), 0.75)]
)
def test_complaints_age_by_the_releases_own_years(tmp_path, ledger, through, weight):
    listed = complained("G", "2025-02-10")
    listed[1].standard.append("2026-02-20")  # a clean survey: only the one before it still counts
    ledger.ingest(intervals(release(tmp_path, "2026-04", listed), "2026-04", through))
    assert rated(ledger, "535001").inspection_score == 4 + weight * 20
    assert rated(ledger, "535002").inspection_score == 0.25 * 8
    ledger.ingest(release(tmp_path, "2026-05", listed))
    assert rated(ledger, "535001").inspection_score == 4 + 0.25 * 20
    assert ledger.verify().ok


def test_own_hours_are_those_of_the_releases_staffing_quarter(tmp_path, ledger):
    later = [row | {"Hrs_RN": "34.5"} for row in daily_rows("535001", "2025Q4")]
    (tmp_path / "pbj.json").write_text(json.dumps(daily_rows("535001", "2025Q3") + later))
    folder = release(tmp_path, "2026-04", homes())
    ledger.ingest(folder, tmp_path / "pbj.json")
    assert rated(ledger, "535001").rn_hprd == (8 + 7.5 + 34.5) / 50
    ledger.ingest(intervals(folder, "2026-04", date(2026, 3, 31), ("07/01/2025", "09/30/2025")))
    assert rated(ledger, "535001").rn_hprd == 0.8


def test_real_intervals(shared, ledger):
    ledger.ingest(shared / "cms/other-tables/NH_DataCollectionIntervals_Nov2025.csv")
    event = next(ledger.events(type="intervals")).event
    assert (event.complaints_through, event.staffing_quarter) == (date(2025, 10, 31), "2025Q2")


def test_date_times_as_sas_writes_them():
    assert cells.day("01JAN2018:00:00:00") == cells.day("01JAN18:13:05:00.000") == date(2018, 1, 1)


def test_cut_points_with_no_rows(tmp_path, ledger):
    with pytest.raises(Refused, match="a header, but no rows"):
        ledger.ingest(table(tmp_path / "a.csv", ["State", "5 Stars"], []), month="2026-02")
