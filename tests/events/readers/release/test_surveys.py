"""HealthCitations and SurveyDates."""

from datetime import date

import pytest

from fivestar.events.inspection import Citation
from support.snapshots import (
    SURVEYED,
    A,
    B,
    citations,
    cited,
    fact,
    facts,
    origin,
    read,
    read_rows,
    refusal,
    surveyed,
    write,
)

LATER = date(2025, 5, 5)


def test_rows_are_gathered_into_surveys_in_whatever_order_they_come():
    snapshot = read_rows(
        cited(A, "0689", "g"),
        cited(A, 880, "D", flags="NY"),
        cited(A, 880, "E", LATER, flags="NY"),
        cited(B, 880, "F", LATER, flags="NY"),
        cited(A, "F-0012", "L"),
    )
    assert facts(snapshot) == {
        A: {
            "citation_rows": {
                (SURVEYED, "standard"): {
                    "F689": Citation("F689", "G"),
                    "F012": Citation("F012", "L"),
                },
                (SURVEYED, "complaint"): {"F880": Citation("F880", "D")},
                (LATER, "complaint"): {"F880": Citation("F880", "E")},
            }
        },
        B: {"citation_rows": {(LATER, "complaint"): {"F880": Citation("F880", "F")}}},
    }
    assert snapshot.homes[A].where == {
        "citations": origin("a.csv", 2),
        (SURVEYED, "standard"): origin("a.csv", 2),
        (SURVEYED, "complaint"): origin("a.csv", 3),
        (LATER, "complaint"): origin("a.csv", 4),
    }


@pytest.mark.parametrize(
    ("flags", "kind", "also_complaint"),
    [
        ("YNN", "standard", False),
        ("YYN", "standard", True),
        ("YNY", "standard", True),
        ("NYN", "complaint", False),
        ("NNY", "infection_control", False),
        ("NYY", "infection_control", False),
        (["NA", "Y", ""], "complaint", False),
    ],
)
def test_the_flags_for_standard_complaint_and_infection_control(flags, kind, also_complaint):
    citation = Citation("F689", "G", also_complaint=also_complaint)
    found = fact(read_rows(cited(flags=flags)), "citation_rows")
    assert found == {A: {(SURVEYED, kind): {"F689": citation}}}


@pytest.mark.parametrize(
    ("status", "citation"),
    [
        ("Deficient, Provider has date of correction", "F689 G"),
        ("Past Non-Compliance", "F689 G past_noncompliance"),
        ("Waiver has been granted", "F689 G waived"),
    ],
)
def test_the_status(status, citation):
    assert citations(read_rows(cited() | {"Deficiency Corrected": status})) == {A: [citation]}


@pytest.mark.parametrize(
    ("flags", "citation"),
    [
        ({"IDR": "Y"}, "F689 G IDR"),
        ({"IIDR": "Y"}, "F689 G IIDR"),
        ({"IDR": "Y", "IIDR": "Y"}, "F689 G IIDR"),
        ({"IDR": "N", "IIDR": ""}, "F689 G"),
    ],
)
def test_either_column_of_disputes_covers_them(flags, citation):
    snapshot = read_rows(cited() | {f"Citation under {name}": flag for name, flag in flags.items()})
    assert (citations(snapshot), fact(snapshot, "disputes")) == ({A: [citation]}, {A: True})


@pytest.mark.parametrize("prefix", ["f ", "FALSE"])
def test_the_health_prefix_as_it_may_be_saved(prefix):
    assert citations(read_rows(cited() | {"Deficiency Prefix": prefix})) == {A: ["F689 G"]}


@pytest.mark.parametrize("letters", ["DJ", "JD", "DJG"])
def test_a_tag_that_a_survey_has_twice_counts_at_its_highest_letter(letters):
    assert citations(read_rows(*(cited(letter=letter) for letter in letters))) == {A: ["F689 J"]}


def test_at_the_same_letter_the_first_row_stands():
    assert citations(read_rows(cited(), cited(flags="YY"))) == {A: ["F689 G"]}


def test_two_files_of_a_folder_may_repeat_a_citation_but_not_differ():
    write("a.csv", cited()), write("b.csv", cited(tag=880), cited())
    assert citations(read(".")) == {A: ["F689 G", "F880 G"]}
    write("b.csv", cited(tag=880), cited(letter="D"))
    assert refusal(read, ".") == (
        f"b.csv, line 3: F689 of home {A} is listed differently in a.csv: if these are two issues "
        "of one month, name them both, the later last"
    )


def test_a_survey_has_at_most_500_citations():
    rows = [cited(tag=tag) for tag in range(501)]
    assert len(citations(read_rows(*rows[:500]))[A]) == 500
    cause = f"a.csv, line 502: home {A}, 2025-03-03: a survey has at most 500 citations"
    assert refusal(read_rows, *rows) == cause


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (cited(flags="NN"), "no kind of survey is marked Y"),
        (cited(flags="Y?"), "Complaint Deficiency: '?' is neither Y nor N"),
        (cited() | {"Deficiency Prefix": "G"}, "Deficiency Prefix: 'G' is not F, K or E"),
        (cited(letter="M"), "Scope Severity Code: 'M' is not a scope and severity letter (A to L)"),
        (cited(day=""), "Survey Date: no date"),
    ],
)
def test_a_citation_that_cannot_be_scored(cells, cause):
    assert refusal(read_rows, cells, cited()) == f"a.csv, line 2: {cause}"
    assert refusal(read_rows, cited(), cells) == f"a.csv, line 3: {cause}"


def test_survey_dates_give_each_standard_health_survey_once_oldest_first():
    others = ("Fire Safety Standard", "Health Complaint", "Infection Control")
    snapshot = read_rows(
        *(surveyed(A, day) for day in (LATER, SURVEYED, LATER)),
        *(surveyed(B, kind=kind) for kind in others),
    )
    assert facts(snapshot) == {A: {"standard_dates": (SURVEYED, LATER)}, B: {"standard_dates": ()}}
    assert snapshot.homes[A].where == {
        "survey_dates": origin("a.csv", 2),
        (LATER, "standard"): origin("a.csv", 2),
        (SURVEYED, "standard"): origin("a.csv", 3),
    }


def test_a_survey_in_both_tables_is_traced_to_its_citations():
    snapshot = read(write("dates.csv", surveyed()), write("cited.csv", cited()))
    assert snapshot.homes[A].where[SURVEYED, "standard"] == origin("cited.csv", 2)


def test_a_type_of_survey_that_cms_does_not_have():
    assert refusal(read_rows, surveyed(kind="Standard")) == (
        "a.csv, line 2: Type of Survey: 'Standard' is not a health, fire safety or infection "
        "control survey"
    )


@pytest.mark.parametrize(
    ("other", "processed", "day"),
    [
        ("03/04/2025", "10/01/2025", date(2025, 3, 4)),
        ("13/01/2025", "2025-10-01", date(2025, 4, 3)),
        ("03/04/2025", "01/10/2025", date(2025, 4, 3)),
        ("03/04/2025", "25/10/2025", date(2025, 4, 3)),
    ],
)
def test_another_date_may_show_that_days_come_first(other, processed, day):
    rows = surveyed(A, "03/04/2025"), surveyed(B, other)
    snapshot = read_rows(*(cells | {"Processing Date": processed} for cells in rows))
    assert fact(snapshot, "standard_dates")[A] == (day,)
