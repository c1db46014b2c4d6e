"""What the release reader makes of a month's tables, before any ledger sees it."""

from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest

from fivestar.events.errors import Refused
from fivestar.events.inspection import Citation
from fivestar.events.progress import no_progress
from fivestar.events.readers.batch import gather
from fivestar.events.readers.release.dating import by_month
from fivestar.events.readers.release.extracts import is_short
from fivestar.events.readers.release.issues import withdrawn
from fivestar.events.readers.release.pages import cut_off
from fivestar.events.readers.release.release import Release
from fivestar.events.release import Cycle
from fivestar.events.staffing import Hours
from support.cms import tables, zipped
from support.releases import CCN, Listed, homes, provider_info, staffed, table

DATED = {"Processing Date": "2025-10-01"}
CUTS = {"State": "WY", "5 Stars": "0-9", "4 Stars": "9-15", "3 Stars": "15-21", "2 Stars": "21-33"}


def write(path, *rows):
    return table(path, rows[0], [row.values() for row in rows])


def months(*paths, month=None):
    found = by_month(gather(paths).parts, month)
    return {month: sorted(part.layout for part in parts) for month, parts in found.items()}


def snapshots(*paths, states=()):
    parts = [part._replace(states=states) for part in gather(paths).parts]
    return [Release(*found).read(no_progress) for found in by_month(parts, None).items()]


def test_every_short_title_of_provider_info(tmp_path):
    """As in CMS's data dictionary of January 2020."""
    stars = ("overall", "survey", "staffing", "quality", "ls_quality", "ss_quality", "RN_staffing")
    hours = ("RNHRD", "TOTHRD", "CM_RN", "CM_TOTAL", "adj_rn", "adj_total", "AIDHRD")
    counts = ("defs", "nfromcomp", "defs_score", "numrevis", "total_score")
    row = {
        **{"PROVNUM": "535001", "PROVNAME": "A", "SFFStatus": "SFF", "ABUSE": "Y"},
        **{f"{name}_rating": n % 5 + 1 for n, name in enumerate(stars)},
        **{title: n for n, title in enumerate(hours, 1)},
        **{f"cycle_{n}_survey_date": f"{2020 - n}-08-12" for n in (1, 2, 3)},
        **{f"cycle_{n}_{c}": 10 * n + at for n in (1, 2, 3) for at, c in enumerate(counts)},
        **{"survey_rating_fn": "Too New to Rate", "quality_rating_fn": 20},
        **{"staffing_rating_fn": 12, "STAFFING_FLAG": 6},
        **{"WEIGHTED_ALL_CYCLES_SCORE": 2.5, "FILEDATE": "2020-02-01"},
    }
    [snapshot] = snapshots(write(tmp_path / "a.csv", row))
    facts = snapshot.homes["535001"].facts
    ours = (
        "overall",
        "inspection",
        "staffing",
        "quality",
        "long_stay",
        "short_stay",
        "rn_staffing",
    )
    assert [facts[name] for name in ours] == [1, 2, 3, 4, 5, 1, 2]
    assert facts["cycles"] == tuple(
        Cycle(date(2020 - n, 8, 12), *range(10 * n, 10 * n + 5)) for n in (1, 2, 3)
    )
    assert all(facts[n] for n in ("special_focus", "abuse_icon", "too_new", "quality_unvalidated"))
    worked = facts["hours"]
    assert (worked.reported, worked.case_mix, worked.adjusted) == tuple(
        Hours(n, n + 1) for n in (1, 3, 5)
    )
    assert (worked.aide, worked.excluded, worked.one_star) == (7, True, "unstated")
    assert (facts["name"], facts["score"], snapshot.warnings) == ("A", 2.5, [])


def test_short_titles_of_the_measures(tmp_path):
    home = {"PROVNUM": "535001", "FILEDATE": "2020-02-01"}
    write(tmp_path / "a.csv", home | {"msr_cd": 410, "measure_score_4qtr_avg": 2.5})
    write(tmp_path / "b.csv", home | {"msr_cd": 521, "Score_Adjusted": 20, "Score_Observed": 19})
    old = {"QM401": 1, "QM419": 2, "QM002": 3, "QM551": 4, "exp_rn": 5, "exp_total": 6}
    write(tmp_path / "c.csv", {"STATE": "NATION", "FILEDATE": "2020-02-01", **old})
    [snapshot] = snapshots(tmp_path)
    facts = snapshot.homes["535001"].facts
    assert (facts["mds"].values, facts["claims"].values) == ({"410": 2.5}, {"521": 20})
    [(averages, origin)] = snapshot.shared
    assert averages.values == {"401": 1, "481": 2, "476": 3, "551": 4}
    assert (averages.case_mix, origin.file, origin.line) == (Hours(5, 6), "c.csv", 2)


@pytest.mark.parametrize(
    "title",
    [
        *("Deficiency Prefix and Number", "Health Survey Date"),
        *("H_SURVEY_DATE", "SNF VBP Program Ranking", "Range of Performance Scores"),
        *("Percent of residents who are up-to-date on their vaccines", "Footnote Code"),
        *("Date vaccination data last updated", "Number of facilities with an abuse icon"),
        "Tag Version",
    ],
)
def test_tables_that_no_rating_needs(tmp_path, title):
    assert gather([write(tmp_path / "a.csv", {CCN: "535001", title: 1})]).skipped == ["a.csv"]


def test_health_and_fire_safety_in_one_table(tmp_path):
    row = {CCN: "535001", "NEW_OLDTAG": "", **DATED}
    write(tmp_path / "a.csv", row | {"DEFPREF": "K"}, row | {"DEFPREF": "F"})
    assert months(tmp_path) == {"2025-10": ["citations"]}


def test_a_stack_of_measures_and_a_choice_of_states(tmp_path):
    rows = [
        {CCN: ccn, "Measure Code": code, "Adjusted Score": n, "Processing Date": f"2025-0{n}-01"}
        for n in (2, 1)
        for ccn in ("535001", "275001")
        for code in ("521", "999")
    ]
    read = snapshots(write(tmp_path / "a.csv", *rows), states=("MT",))
    assert [{ccn: x.facts["claims"].values for ccn, x in s.homes.items()} for s in read] == [
        {"275001": {"521": 1}},
        {"275001": {"521": 2}},
    ]


def test_the_month_of_a_table_with_no_date(tmp_path):
    provider = provider_info(tmp_path / "a/provider.csv", "2025-10", homes())
    cuts = write(tmp_path / "a/cuts_Sep2025.csv", CUTS)
    assert months(provider, cuts) == {"2025-09": ["cut_points"], "2025-10": ["provider"]}
    assert months(cuts, month="2025-01") == {"2025-01": ["cut_points"]}
    (both := tmp_path / "a.zip").write_bytes(
        zipped({p.name: p.read_bytes() for p in (provider, cuts)})
    )
    assert months(both) == {"2025-10": ["cut_points", "provider"]}
    assert months(write(tmp_path / "cuts_2025-03-26.csv", CUTS)) == {"2025-03": ["cut_points"]}
    assert months(provider, write(tmp_path / "cuts.csv", CUTS)) == months(both)
    with pytest.raises(Refused, match="its month is unknown"):
        months(tmp_path / "cuts.csv")


@pytest.mark.parametrize(("own", "filed"), [("06", "06"), ("07", "10"), ("11", "11")])
def test_a_zip_repeats_only_tables_of_the_last_three_months(tmp_path, own, filed):
    files = tables(tmp_path, f"2025-{own}", homes())
    files["provider.csv"] = tables(tmp_path, "2025-10", homes())["provider.csv"]
    (tmp_path / "a.zip").write_bytes(zipped(files))
    assert "citations" in months(tmp_path / "a.zip")[f"2025-{filed}"]


def test_a_later_issue_wins_on_the_columns_that_it_has(tmp_path):
    first = [Listed("535001", columns=staffed(1, 4, 3) | {"Overall Rating": 1})]
    later = [Listed("535001", columns={"Overall Rating": 5})]
    paths = [
        provider_info(tmp_path / "services_01_2026/provider.csv", "2025-10", later),
        provider_info(tmp_path / "services_10_2025/provider.csv", "2025-10", first),
        write(tmp_path / "services_01_2026/cuts.csv", CUTS | {"2 Stars": "21-40"}),
        write(tmp_path / "services_10_2025/cuts.csv", CUTS),
    ]
    [snapshot] = snapshots(*paths)
    facts = snapshot.homes["535001"].facts
    assert (facts["overall"], facts["hours"].reported.rn) == (5, 1)
    assert snapshot.shared[-1].event.limits[-1] == 40


def test_an_issue_withdraws_homes_only_from_a_state_that_it_has_half_of():
    earlier = {"535001", "535002", "275001", "275002", "275003", "015001"}
    assert withdrawn(earlier, {"535001", "275001"}) == {"535002"}


@pytest.mark.parametrize(("count", "short"), [(None, False), (3, False), (4, True)])
def test_which_rows_providerinfo_counts(count, short):
    """The scored survey's, a complaint's, and of an older survey only what a complaint found."""
    scored, old = date(2025, 3, 3), date(2022, 3, 3)
    plain, both = Citation("F689", "D"), Citation("F880", "D", also_complaint=True)
    rows = {
        (old, "standard"): {"F689": plain, "F880": both},
        (old, "complaint"): {"F689": plain},
        (scored, "standard"): {"F689": plain},
    }
    assert is_short({"cycles": (Cycle(scored, count),), "citation_rows": rows}) is short


def periods(tmp_path, *rows):
    titles = ["Measure Code", *(f"Data Collection Period {e} Date" for e in ("From", "Through"))]
    body = [[*row.split(), "20251001"] for row in rows]
    [snapshot] = snapshots(table(tmp_path / "a.csv", [*titles, "Processing Date"], body))
    return snapshot.shared[0].event, " ".join(snapshot.warnings)


@pytest.mark.parametrize(
    "rows",
    [
        ["C_H_CMPL 09/16/2024 09/15/2025"],
        ["C_H_CMPL 10/01/2024 09/30/2025", "P2_H_CMPL 10/01/2021 09/30/2023"],
        ["401 10/01/2024 09/30/2025"],
    ],
)
def test_complaint_years_that_cannot_be_followed(tmp_path, rows):
    event, told = periods(tmp_path, *rows)
    assert (event.complaints_through, "the rules' own years are used" in told) == (None, True)
    assert "STAFFING" not in told


def test_a_staffing_period_that_is_no_quarter(tmp_path):
    rows = ("c_h_cmpl 07/01/2024 06/30/2025", "STAFFING_LEVELS 01/01/2025 06/30/2025")
    event, told = periods(tmp_path, *rows)
    assert (event.complaints_through, event.staffing_quarter) == (date(2025, 6, 30), None)
    assert "as one calendar quarter" in told


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("P1_H_CMPL 12/01/2024 11/30/2025", "later than the release"),
        ("C_H_CMPL 07/01/2024 06/30/2025", "there twice"),
    ],
)
def test_periods_that_cannot_be_true(tmp_path, row, cause):
    with pytest.raises(Refused, match=f"line 3: .*{cause}"):
        periods(tmp_path, "C_H_CMPL 10/01/2024 09/30/2025", row)


def test_adjusted_hours_may_cross_where_nearly_all_nurses_are_rns(tmp_path):
    columns = staffed(3.4, 3.5, 3, **{"Adjusted RN Staffing Hours per Resident per Day": 3.6})
    path = provider_info(tmp_path / "a.csv", "2025-10", [Listed("535001", columns=columns)])
    assert snapshots(path)[0].homes["535001"].facts["hours"].adjusted.rn == Decimal("3.6")


@pytest.mark.parametrize(
    ("offsets", "cut"),
    [
        ([0], "b"),
        ([2], "cd"),
        ([4], "e"),
        ([0, 2], "d"),
        ([2, 4], "c"),
        ([0, 4], "be"),
        ([0, 2, 4], ""),
    ],
)
def test_a_home_beside_a_missing_page_may_be_cut_off(offsets, cut):
    pages = [SimpleNamespace(offset=at, total_rows=6, rows=lambda: range(2)) for at in offsets]
    assert cut_off(pages, [list("abcdef"[at : at + 2]) for at in offsets]) == set(cut)


def cited(**more):
    return {
        **{CCN: "535001", "Survey Date": "2025-03-03", "Deficiency Prefix": "F"},
        **{"Deficiency Tag Number": 689, "Scope Severity Code": "G", "Deficiency Corrected": ""},
        **{"Standard Deficiency": "Y", "Complaint Deficiency": "N", **DATED, **more},
    }


@pytest.mark.parametrize("process", [None, "IDR", "IIDR"])
def test_either_dispute_column_covers_disputes(tmp_path, process):
    row = cited(**({f"Citation under {process}": "Y"} if process else {}))
    facts = snapshots(write(tmp_path / "c.csv", row))[0].homes["535001"].facts
    assert facts.get("disputes") is (True if process else None)
    assert facts["citation_rows"][date(2025, 3, 3), "standard"]["F689"].dispute == process


def test_provider_info_names_a_home_and_other_tables_only_fill_in(tmp_path):
    rows = [cited(**{CCN: ccn, "Provider Name": "Cited"}) for ccn in ("535001", "535002")]
    named = {CCN: "535001", "Provider Name": "Listed", "Overall Rating": 3, **DATED}
    (snapshot,) = snapshots(write(tmp_path / "c.csv", *rows), write(tmp_path / "p.csv", named))
    assert [home.facts["name"] for home in snapshot.homes.values()] == ["Listed", "Cited"]


def test_the_quarters_behind_a_measure(tmp_path):
    def measure(code, *scores):
        quarters = {f"Q{n} Measure Score": score for n, score in enumerate(scores, 1)}
        about = {CCN: "535001", "Measure Code": code, "Measure Period": "2024Q3-2025Q2"}
        return about | quarters | {"Four Quarter Average Score": 2, **DATED}

    rows = measure(410, 0, 100, 2.5, ""), measure(406, 101, -1, "x", 3), measure(407, *[""] * 4)
    event = snapshots(write(tmp_path / "m.csv", *rows))[0].homes["535001"].facts["mds"]
    assert event.scores == {"410": (0, 100, 2.5, None), "406": (None, None, None, 3)}
    assert event.through == "2025Q2"


@pytest.mark.parametrize(("note", "gap"), [(26, "invalid"), (27, "too_few"), ("", "unstated")])
def test_the_footnote_of_missing_turnover(tmp_path, note, gap):
    title = "Total nursing staff turnover"
    row = {CCN: "535001", "Overall Rating": 3, title: "", f"{title} footnote": note, **DATED}
    facts = snapshots(write(tmp_path / "p.csv", row))[0].homes["535001"].facts
    assert (facts["turnover"].total_gap, facts["turnover"].rn_gap) == (gap, None)
