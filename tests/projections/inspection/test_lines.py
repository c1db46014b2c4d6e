"""Citations to points: Table 1 and its notes, and the 15-day rules, in the guide of 2022."""

import pytest

from fivestar.projections.inspection.cycles import place
from fivestar.projections.inspection.lines import Line, counted_once, score_lines, survey_name
from support.inspection import EARLIER, LAST, MONTH, RULES, day, rules_of, visit


def complaint(on, *cited):
    return visit(on, *cited, kind="complaint")


def infection_control(on, *cited):
    return visit(on, *cited, kind="infection_control")


def once(*visits, days=15):
    """The lines, latest survey first."""
    placed = place(visits, MONTH, RULES)
    return counted_once(score_lines(placed, RULES), placed, days)


def points(*visits, **more):
    return [line.points for line in once(*visits, **more)]


@pytest.mark.parametrize(
    ("cited", "worth", "counted", "why"),
    [
        ("F880 J", 50, True, ""),
        ("F689 G", 20, True, ""),
        ("F689 J", 75, True, "substandard care"),
        ("F689 J past_noncompliance", 20, True, "past non-compliance"),
        ("F880 I past_noncompliance", 45, True, ""),
        ("F884 F", 0, False, "tag not scored"),
        ("F689 J waived", 0, False, "waived"),
        ("F689 J IIDR", 0, False, "under IIDR"),
    ],
)
def test_a_line_says_why_its_points_are_not_the_letters(cited, worth, counted, why):
    tag, letter, *_ = cited.split()
    assert once(visit(LAST, cited)) == [
        Line(LAST, "standard", tag, letter, worth, counted, why, 1, 1)
    ]


def test_a_disputed_citation_was_scored_until_2023():
    (line,) = score_lines([(visit(LAST, "F880 E IDR"), 1, True)], rules_of("2022-12"))
    assert (line.points, line.counted, line.why) == (8, True, "")


def test_a_complaints_second_and_third_years_are_both_cycle_2():
    lines = once(*(complaint(f"{year}-10-10", "F880 D") for year in (2025, 2024, 2023)))
    assert [(line.rank, line.cycle) for line in lines] == [(1, 1), (2, 2), (3, 2)]


def test_a_standard_survey_is_in_the_cycle_of_its_rank():
    (line,) = score_lines([(visit(LAST, "F880 D"), 3, True)], RULES)
    assert (line.cycle, line.citation) == (3, ((LAST, "standard"), "F880"))


def test_a_dropped_survey_keeps_only_complaint_findings_that_are_not_listed_apart():
    dropped = visit("2023-06-01", "F550 D", "F689 G also_complaint", "F880 E also_complaint")
    others = [complaint("2023-06-01", "F880 E"), complaint("2023-09-01", "F689 D")]
    lines = once(visit(LAST), visit(EARLIER), dropped, *others)
    assert [(line.kind, line.tag, line.points) for line in lines] == [
        ("complaint", "F689", 4),
        ("standard", "F689", 20),
        ("complaint", "F880", 8),
    ]


def test_surveys_by_name():
    assert [survey_name(LAST, kind) for kind in ("standard", "complaint", "infection_control")] == [
        "standard survey of 2025-06-01",
        "complaint survey of 2025-06-01",
        "infection control survey of 2025-06-01",
    ]


@pytest.mark.parametrize("letter", "DE")
def test_a_complaints_twin_counts_with_the_standard_survey(letter):
    why = "counted once, with the standard survey of 2025-06-01"
    assert once(visit(LAST, "F880 E"), complaint("2025-06-16", f"F880 {letter}")) == [
        Line(day("2025-06-16"), "complaint", "F880", letter, 0, False, why, 1, 1),
        Line(LAST, "standard", "F880", "E", 8, True, "", 1, 1),
    ]


def test_a_complaints_higher_letter_counts_in_the_standard_surveys_cycle():
    why = "counted once, with the complaint survey of 2024-05-17"
    assert once(visit(EARLIER, "F880 E"), complaint("2024-05-17", "F880 G")) == [
        Line(EARLIER, "standard", "F880", "E", 0, False, why, 1, 1),
        Line(day("2024-05-17"), "complaint", "F880", "G", 20, True, "", 1, 1),
    ]


def test_of_three_twins_the_highest_counts():
    twins = [complaint("2025-06-10", "F880 F"), visit(LAST, "F880 E")]
    assert points(*twins, complaint("2025-05-20", "F880 G")) == [0, 0, 20]
    assert points(*twins, complaint("2025-05-20", "F880 D")) == [16, 0, 0]


@pytest.mark.parametrize(("on", "days"), [("2025-06-17", 15), ("2025-06-01", None)])
def test_both_count_after_15_days_or_with_no_such_rule(on, days):
    assert points(visit(LAST, "F880 D"), complaint(on, "F880 D"), days=days) == [4, 4]


def test_a_distant_survey_hides_no_twins():
    twins = [visit(LAST, "F880 E"), complaint("2025-05-30", "F880 D")]
    assert points(complaint("2025-10-10", "F880 D"), *twins) == [4, 8, 0]


@pytest.mark.parametrize("kind", ["standard", "complaint"])
def test_infection_control_displaces_even_a_higher_letter(kind):
    other = visit(LAST, "F880 G", kind=kind)
    assert points(infection_control("2025-06-10", "F880 D"), other) == [4, 0]
    assert points(other, infection_control("2025-05-20", "F880 D")) == [0, 4]


@pytest.mark.parametrize("survey", [complaint, infection_control])
def test_two_of_a_kind_both_count(survey):
    assert points(survey("2025-06-10", "F880 D"), survey(LAST, "F880 G")) == [4, 20]


@pytest.mark.parametrize("waived", ["F812", "F880"])
def test_a_citation_that_is_not_scored_is_no_twin(waived):
    plain = ["F812 E", "F880 E"]
    marked = [f"{cited} waived" if waived in cited else cited for cited in plain]
    for standard, other in ((plain, marked), (marked, plain)):
        lines = once(visit(LAST, *standard), complaint("2025-06-10", *other))
        assert sorted(line.tag for line in lines if line.points) == ["F812", "F880"]
        assert [line.tag for line in lines if line.why == "waived"] == [waived]


def test_a_dropped_surveys_own_citations_have_no_twins():
    dropped = visit("2023-06-01", "F880 G", "F689 D also_complaint")
    assert points(
        visit(LAST), visit(EARLIER), infection_control("2023-06-05", "F880 D"), dropped
    ) == [4, 4]
