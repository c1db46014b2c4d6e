"""Agreement with CMS on its real files, with its answers blanked out of the input."""

import re
import shutil
from itertools import permutations

import pytest

from fivestar.ledger import Ledger
from support.releases import blanked, read

RHODE_ISLAND = [f"2026-{month}-RI" for month in ("05", "06", "07", "08")]


def key(title):
    return re.sub(r"[^a-z0-9]", "", title.lower())


def answers(folder):
    (path,) = [p for p in folder.iterdir() if "rovider" in p.name and "Skilled" not in p.name]
    header, *rows = read(path)
    return {row[0]: dict(zip(map(key, header), row, strict=True)) for row in rows}


def is_star(title):
    return key(title).endswith("rating")


def is_any_answer(title):
    return is_star(title) or bool(re.search("score|abuse|deficiencies", key(title)))


def agreement(ratings, published, column, title):
    pairs = [
        (getattr(r, column), published[r.ccn][title]) for r in ratings if published[r.ccn][title]
    ]
    agree = sum(ours == (cms == "Y" if cms in "YN" else float(cms)) for ours, cms in pairs)
    return agree, len(pairs)


@pytest.fixture
def cms(shared):
    return shared / "cms"


@pytest.fixture
def rated(tmp_path):
    def of(*paths, month=None):
        ledger = Ledger(tmp_path / "fivestar.db")
        for path in paths:
            ledger.ingest(path)
        return ledger.ratings(month)

    return of


def test_alabama(cms, tmp_path, rated):
    ratings, published = (
        rated(blanked(cms / "2026-02-AL", tmp_path, is_any_answer)),
        answers(cms / "2026-02-AL"),
    )
    assert agreement(ratings, published, "inspection_score", "totalweightedhealthsurveyscore") == (
        58,
        58,
    )
    assert agreement(ratings, published, "abuse_icon", "abuseicon") == (58, 58)
    assert agreement(ratings, published, "staffing", "staffingrating") == (58, 58)
    short, long = (
        [r for r in ratings if getattr(r, f"{stay}_stay_basis") == "computed"]
        for stay in ("short", "long")
    )
    assert agreement(short, published, "short_stay", "shortstayqmrating") == (14, 14)
    agree, compared = agreement(long, published, "long_stay", "longstayqmrating")
    assert compared == 51
    assert agree >= 48


def test_rhode_island_in_august_by_the_hold_rule(cms, tmp_path, rated):
    august = blanked(
        cms / "2026-08-RI", tmp_path, lambda t: t in ("Overall Rating", "Health Inspection Rating")
    )
    ratings, published = rated(cms / "2026-07-RI", august), answers(cms / "2026-08-RI")
    assert agreement(ratings, published, "inspection", "healthinspectionrating") == (71, 71)
    assert agreement(ratings, published, "overall", "overallrating") == (71, 71)
    unheld = [
        r._replace(inspection=min(r.inspection_by_cut_points, 2 if r.abuse_icon else 5))
        for r in ratings
    ]
    assert agreement(unheld, published, "inspection", "healthinspectionrating") == (68, 71)


def test_rhode_islands_june_citations(cms, rated):
    may, july = answers(cms / "2026-05-RI"), answers(cms / "2026-07-RI")
    scores = [title for title in july["415002"] if title.endswith("score")]
    steady = [
        r
        for r in rated(cms / "2026-05-RI", cms / "2026-06-RI")
        if all(may[r.ccn][t] == july[r.ccn][t] for t in scores)
    ]
    assert {rating.inspection_basis for rating in steady} == {"computed"}
    assert agreement(steady, july, "inspection_score", "totalweightedhealthsurveyscore") == (29, 29)
    assert agreement(steady, july, "abuse_icon", "abuseicon") == (29, 29)


@pytest.mark.parametrize(
    ("release", "homes"),
    [
        ("2026-05-RI", 72),
        ("2026-07-RI", 71),
        ("2022-10-NV", 18),
        ("2022-11-NV", 18),
        ("2022-06-VA", 274),
    ],
)
def test_staffing(cms, tmp_path, rated, release, homes):
    ratings = rated(blanked(cms / release, tmp_path, is_star))
    assert agreement(ratings, answers(cms / release), "staffing", "staffingrating") == (
        homes,
        homes,
    )


def test_staffing_from_reported_and_case_mix_hours(cms, tmp_path, rated):
    ratings = rated(blanked(cms / "2026-07-RI", tmp_path, lambda t: is_star(t) or "Adjusted" in t))
    assert agreement(ratings, answers(cms / "2026-07-RI"), "staffing", "staffingrating") == (71, 71)


def test_virginia_under_the_older_rules(cms, tmp_path, rated):
    hidden = ("overall_rating", "staffing_rating", "rn_staffing_rating")
    ratings, published = (
        rated(blanked(cms / "2022-06-VA", tmp_path, hidden.__contains__)),
        answers(cms / "2022-06-VA"),
    )
    assert agreement(ratings, published, "overall", "overallrating") == (281, 281)
    assert agreement(ratings, published, "rn_staffing", "rnstaffingrating") == (274, 274)
    assert agreement(ratings, published, "inspection_score", "totalweightedhealthsurveyscore") == (
        282,
        282,
    )
    assert sum(rating.unrated == "too_new" for rating in ratings) == 6


def test_rhode_island_in_any_order(cms, tmp_path):
    histories = set()
    for number, order in enumerate(permutations(RHODE_ISLAND)):
        ledger = Ledger(tmp_path / f"{number}.db")
        for release in order:
            ledger.ingest(cms / release)
        histories.add(tuple(tuple(ledger.ratings(release[:7])) for release in RHODE_ISLAND))
    assert len(histories) == 1
    assert ledger.verify().ok
    for release in RHODE_ISLAND:
        assert ledger.ingest(cms / release).appended == 0
        assert ledger.ingest(blanked(cms / release, tmp_path, lambda _: False)).appended == 0


def test_explain_and_changes_on_rhode_island(cms, fivestar):
    fivestar("ingest", *(cms / release for release in RHODE_ISLAND))
    told = fivestar("explain", "john clarke")
    assert "2026-08 overall 4 -> 2 Inspection 4 -> 2" in told.text
    assert "-> 115.500" in told.text
    assert "415066 CRA-MAR Meadows: closed" in fivestar("changes", "--from", "2026-05").text
    for command in (
        ["explain", "415040"],
        ["show", "415040", "--as-of", "2026-06"],
        ["ratings"],
        ["changes"],
        ["reconcile"],
        ["log", "415040"],
        ["what-if", "415040", "--as-of", "2026-06"],
    ):
        assert max(map(len, fivestar(*command).out.splitlines())) <= 80


def test_api_pages_give_what_the_csv_files_do(cms, tmp_path):
    pages = shutil.copytree(cms / "layouts" / "api-2026-02", tmp_path / "pages")
    from_csv, from_api = Ledger(tmp_path / "csv.db"), Ledger(tmp_path / "api.db")
    from_csv.ingest(cms / "2026-02-AL")
    result = from_api.ingest(pages, cms / "2026-02-AL" / "NH_ProviderInfo_Feb2026.csv")
    assert any("runs on to a page that is not here" in warning for warning in result.warnings)
    by_api = {r.ccn: (r.inspection_score, r.long_stay_score) for r in from_api.ratings()}
    assert all(by_api[r.ccn] == (r.inspection_score, r.long_stay_score) for r in from_csv.ratings())


@pytest.mark.parametrize(
    ("name", "month"),
    [
        ("NH_ProviderInfo_Oct2026.csv", "2026-10"),
        ("NH_HlthInspecCutpointsState_Nov2024.csv", "2024-11"),
        ("NH_StateUSAverages_Nov2024.csv", "2024-11"),
        ("State_US_Averages_2020-04.csv", "2020-04"),
    ],
)
def test_other_layouts(cms, tmp_path, name, month):
    ledger = Ledger(tmp_path / "fivestar.db")
    assert [release.month for release in ledger.ingest(cms / "layouts" / name).releases] == [month]
    for row in ledger.events(type="averages"):
        assert {
            "401",
            "406",
            "407",
            "410",
            "434",
            "451",
            "453",
            "471",
            "481",
            "521",
            "522",
            "551",
            "552",
        } <= row.event.values.keys() or row.event.state in ("GU", "PR")


def test_the_citations_of_april_2020(cms, tmp_path, fivestar):
    sample = cms / "layouts" / "Health_Deficiencies_2020-04.csv"
    assert (
        "line 332: 4 fields, but the header has 20: is the file cut off?"
        in fivestar("ingest", sample).text
    )
    (tmp_path / "whole.csv").write_bytes(sample.read_bytes().rpartition(b"\n")[0])
    assert fivestar("ingest", "whole.csv").code == 0
    assert sum(len(row.event.citations) for row in Ledger().events(type="survey")) == 330


def test_the_mds_measures_of_july_2022(cms, tmp_path, fivestar):
    sample = cms / "layouts" / "mds_quality_measures_072022.csv"
    assert (
        "line 5060: federal_provider_number: '4.90E+05' is a CCN that a spreadsheet"
        in fivestar("ingest", sample).text
    )
    (tmp_path / "sound.csv").write_bytes(b"".join(sample.read_bytes().splitlines(True)[:5059]))
    assert fivestar("ingest", "sound.csv").code == 0
    assert (Ledger().current(), len(Ledger().ratings())) == ("2022-07", 5058 // 18)
