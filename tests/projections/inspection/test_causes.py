"""Why a score from citations moved, from January to February 2026. Weights are 3/4 and 1/4."""

from decimal import Decimal

import pytest

from fivestar.events.bookkeeping import Retraction
from fivestar.events.inspection import (
    Citation,
    CitationChanged,
    Dispute,
    IdrOutcome,
    Revisit,
    SurveyWithdrawn,
)
from fivestar.events.months import shift
from fivestar.projections.facts.history import standing
from fivestar.projections.facts.inspection import InspectionFacts
from fivestar.projections.inspection.causes import between_citations, cited
from support.inspection import (
    EARLIER,
    LAST,
    MONTH,
    THIRDS,
    about,
    day,
    entered,
    listed,
    numbered,
    scored,
    visit,
)

CLEAN = [listed(EARLIER), listed(LAST)]
CITED = [listed(EARLIER), listed(LAST, "F880 G")]  # 20 points
F880 = "F880 of the standard survey of 2025-06-01"


def causes(known, *news, month=MONTH, waiting=()):
    """Events are numbered from 1, the known ones first."""
    entries, scores = numbered([*known, *news]), []
    for count, refresh in ((len(known), shift(month, -1)), (len(entries), month)):
        facts = InspectionFacts()
        facts.apply([e for e in standing(entries[:count]) if e.event.domain == "inspection"])
        facts.waiting = set(waiting) if refresh == month else set()
        visits = [v for key, v in facts.visits.items() if key not in facts.waiting]
        scores.append(scored(*visits, month=refresh, revisits=facts.revisits))
    return between_citations(*scores, facts, entries[len(known) :])


def complaint(on, *citations, **more):
    return entered(on, *citations, kind="complaint", **more)


def outcome(result, **more):
    return about(IdrOutcome, LAST, tag="F880", outcome=result, **more)


def relisted(citation):
    new = citation and Citation.of(citation)
    return about(CitationChanged, LAST, tag="F880", citation=new, origin="release")


def retraction(seq):
    return Retraction(date=day("2026-01-10"), event=seq)


def test_a_new_standard_survey_pushes_the_others_back():
    known = [listed(EARLIER, "F812 E", "F550 B"), listed(LAST, "F880 G", "F812 E")]
    moved = "standard survey of 2025-06-01 moved to cycle 2 (28 points, weight 3/4 -> 1/4)"
    dropped = "standard survey of 2024-06-01 is no longer scored (8 points, weight 1/4 -> 0)"
    assert causes(known, entered("2026-01-10")) == [
        ("survey", "standard survey of 2026-01-10 has no citations", 0, (3,)),
        ("displaced", moved, 7 - 21, (2,)),
        ("displaced", dropped, -2, (1,)),
    ]


def test_what_has_no_points_or_keeps_its_weight_is_no_cause():
    harmless, second_year = complaint("2025-01-10", "F550 B"), complaint("2024-01-10", "F880 D")
    assert causes([*CITED, harmless, second_year], complaint("2026-01-10")) == []


@pytest.mark.parametrize(
    ("on", "what", "points"),
    [
        ("2025-01-10", "aged into cycle 2 (8 points, weight 3/4 -> 1/4)", 2 - 6),
        ("2023-01-10", "aged out of the score (8 points, weight 1/4 -> 0)", -2),
    ],
)
def test_a_complaint_ages(on, what, points):
    assert causes([*CITED, complaint(on, "F880 E")]) == [
        ("ageing", f"complaint survey of {on} {what}", points, (3,))
    ]


def test_a_third_survey_changes_the_weight_of_one_that_stays_in_its_cycle():
    known = [listed("2022-06-01"), listed("2023-06-01", "F880 G")]
    text = "standard survey of 2023-06-01 is one of 3 cycles now (20 points, weight 3/5 -> 1/2)"
    assert causes(known, listed("2021-06-01"), month=THIRDS) == [
        ("survey", "standard survey of 2021-06-01 has no citations", 0, (3,)),
        ("weights", text, 10 - 12, (2,)),
    ]


def test_a_merged_citation_follows_its_standard_survey():
    known = [listed(EARLIER), listed(LAST, "F880 E"), complaint("2025-06-05", "F880 G")]
    text = (
        "complaint survey of 2025-06-05 now counts in cycle 2, by the 15-day rule "
        "(20 points, weight 3/4 -> 1/4)"
    )
    assert causes(known, entered("2026-01-10"))[1:] == [("duplicate", text, 5 - 15, (3,))]


def test_a_survey_of_the_users_waits_for_cms():
    text = (
        "complaint survey of 2025-10-10 is yours, and does not count while CMS's release lacks it "
        "(8 points, weight 3/4 -> 0)"
    )
    own = complaint("2025-10-10", "F880 E")
    assert causes([*CLEAN, own], waiting=[(own.date, "complaint")]) == [
        ("unlisted", text, -6, (3,))
    ]


@pytest.mark.parametrize(
    ("citations", "words", "points"),
    [
        (["F880 E"], "F880 at E (8 points, weight 3/4)", 8),
        (["F689 J"], "F689 at J (75 points, substandard care, weight 3/4)", 75),
        (
            ["F880 D", "F812 D", "F689 J"],
            "F689 at J (75, substandard care), F812 at D (4) and F880 at D (4): "
            "83 points, weight 3/4",
            83,
        ),
        (
            [f"F80{n} D" for n in range(6)],
            "F800 at D (4), F801 at D (4), F802 at D (4), F803 at D (4) and 2 more: "
            "24 points, weight 3/4",
            24,
        ),
    ],
)
def test_a_new_surveys_citations_are_named_worst_first(citations, words, points):
    assert causes(CLEAN, complaint("2026-01-10", *citations)) == [
        ("survey", f"complaint survey of 2026-01-10 cited {words}", points * 3 / 4, (3,))
    ]


def test_a_known_survey_gains_a_citation():
    text = "standard survey of 2025-06-01 also cited F812 at E (8 points, weight 3/4)"
    assert causes(CITED, listed(LAST, "F812 E")) == [("survey", text, 6, (2, 3))]


def test_one_surveys_citations_can_have_two_weights():
    late = visit("2024-06-05", "F880 G", "F812 E", kind="complaint", events=(3,))
    score = scored(visit("2023-06-01"), visit(EARLIER, "F880 D"), late)
    text = (
        "complaint survey of 2024-06-05 cited F880 at G (20) and F812 at E (8): "
        "28 points, weight 1/4 and 3/4"
    )
    assert cited(late, score.lines[:2], score) == ("survey", text, 20 * 3 / 4 + 8 / 4, (3,))


def test_a_survey_known_only_from_cmss_scores_is_not_called_clean():
    score = scored(visit(EARLIER), visit(LAST))._replace(basis="published_scores")
    text = "standard survey of 2025-06-01 has no citations in the ledger"
    assert cited(visit(LAST, events=(2,)), [], score) == ("survey", text, 0, (2,))


@pytest.mark.parametrize(
    ("event", "kind", "text", "left"),
    [
        (
            about(Dispute, LAST, tag="F880", process="IIDR"),
            "dispute",
            f"{F880} is under IIDR, and is not scored meanwhile (20 -> 0 points",
            0,
        ),
        (outcome("deleted"), "idr_outcome", f"IDR deleted {F880} (20 -> 0 points", 0),
        (
            outcome("changed", severity="D", process="IIDR"),
            "idr_outcome",
            f"IIDR changed {F880} from G to D (20 -> 4 points",
            4,
        ),
        (
            outcome("upheld", severity="E", origin="release"),
            "idr_outcome",
            f"CMS shows {F880} as upheld, which takes it from G to E (20 -> 8 points",
            8,
        ),
        (relisted(None), "correction", f"CMS withdrew {F880} (20 -> 0 points", 0),
        (relisted("F880 E"), "correction", f"CMS changed {F880} from G to E (20 -> 8 points", 8),
        (relisted("F880 G waived"), "correction", f"CMS changed {F880} (20 -> 0 points, waived", 0),
        (
            listed(LAST, "F880 E"),
            "correction",
            f"{F880} is now listed differently from G to E (20 -> 8 points",
            8,
        ),
    ],
)
def test_a_citation_is_scored_anew(event, kind, text, left):
    assert causes(CITED, event) == [(kind, f"{text}, weight 3/4)", (left - 20) * 3 / 4, (3,))]


def test_an_upheld_citation_gets_its_points_back():
    known = [listed(EARLIER), listed(LAST, "F689 J IDR")]
    text = (
        "IDR upheld F689 of the standard survey of 2025-06-01 "
        "(0 -> 75 points, substandard care, weight 3/4)"
    )
    assert causes(known, about(IdrOutcome, LAST, tag="F689", outcome="upheld")) == [
        ("idr_outcome", text, 56.25, (3,))
    ]


def test_the_last_outcome_is_named_and_only_that_citations_events_are_cited():
    news = [
        outcome("upheld"),
        about(Dispute, LAST, tag="F812"),
        about(Dispute, EARLIER, tag="F880"),
        outcome("deleted", process="IIDR"),
    ]
    assert causes(CITED, *news) == [
        ("idr_outcome", f"IIDR deleted {F880} (20 -> 0 points, weight 3/4)", -15, (3, 6))
    ]


@pytest.mark.parametrize(
    ("event", "kinds", "points"),
    [
        (outcome("changed", severity="E"), ["idr_outcome", "displaced"], [6 - 15, 2 - 6]),
        (outcome("deleted"), ["idr_outcome"], [-15]),
    ],
)
def test_a_citation_is_rescored_at_its_old_weight_before_it_moves(event, kinds, points):
    _, *found = causes(CITED, event, entered("2026-01-10"))
    assert ([cause.kind for cause in found], [cause.points for cause in found]) == (kinds, points)


def test_the_user_corrects_or_retracts_a_survey():
    known = [*CLEAN, complaint("2025-10-10", "F880 G")]
    subject = "F880 of the complaint survey of 2025-10-10"
    assert causes(known, retraction(3)) == [
        ("retraction", f"{subject} was retracted (20 -> 0 points, weight 3/4)", -15, (4,))
    ]
    text = f"{subject} was corrected from G to D (20 -> 4 points, weight 3/4)"
    assert causes(known, complaint("2025-10-10", "F880 D", corrects=3)) == [
        ("retraction", text, -12, (4,))
    ]


def test_a_citation_is_displaced_by_its_twin_and_comes_back():
    twin = entered("2025-06-05", "F880 D", kind="infection_control")
    name = "infection control survey of 2025-06-05"
    text = f"{F880} is now counted once, with the {name} (20 -> 0 points, weight 3/4)"
    first_revisit = about(Revisit, LAST, number=1)
    assert causes(CITED, twin, first_revisit)[1:] == [("duplicate", text, -15, (3,))]
    deleted = about(IdrOutcome, twin.date, tag="F880", outcome="deleted")
    assert causes([*CITED, twin], deleted)[1:] == [
        ("duplicate", f"{F880} now counts on its own (0 -> 20 points, weight 3/4)", 15, ())
    ]


@pytest.mark.parametrize(
    "event", [retraction(3), about(SurveyWithdrawn, "2025-12-01", origin="release")]
)
def test_a_clean_survey_is_taken_off_the_record(event):
    text = "the clean standard survey of 2025-12-01 was taken off the record"
    assert causes([*CLEAN, listed("2025-12-01")], event)[1:] == [("retraction", text, 0, (4,))]


def test_only_a_standard_survey_is_missed_for_being_clean():
    assert causes([*CLEAN, complaint("2025-12-01")], retraction(3)) == []
    found = causes([*CLEAN, entered("2025-12-01", "F880 D")], retraction(3))
    assert [(cause.kind, cause.points) for cause in found] == [("survey", 0), ("retraction", -3)]


def test_cms_lists_the_users_survey_under_another_date():
    clean = "the clean standard survey of 2025-06-03 is taken to be that of 2025-06-01"
    assert causes([listed(EARLIER), entered("2025-06-03")], listed(LAST))[1:] == [
        ("same_survey", clean, 0, ())
    ]
    text = (
        "F880 of the standard survey of 2025-06-03 now counts under the date 2025-06-01 "
        "(20 -> 0 points, weight 3/4)"
    )
    assert causes([listed(EARLIER), entered("2025-06-03", "F880 G")], listed(LAST))[1:] == [
        ("same_survey", text, -15, ())
    ]


@pytest.mark.parametrize(
    ("was", "now", "words", "points"),
    [
        (1, 2, "2 revisits {}: points 0 -> 10 at weight 3/4", "7.5"),
        (2, 3, "3 revisits {}: points 10 at weight 3/4 -> 14 at weight 3/4", "3"),
        (2, 1, "revisits {}: points 10 at weight 3/4 -> 0", "-7.5"),
    ],
)
def test_revisits(was, now, words, points):
    before, after = (about(Revisit, LAST, number=n, origin="release") for n in (was, now))
    text = words.format("for the standard survey of 2025-06-01")
    assert causes([*CITED, before], after) == [("revisit", text, Decimal(points), (4,))]


def test_revisit_points_that_stay_are_no_cause():
    known = [listed(EARLIER, "F812 E"), CITED[1], about(Revisit, LAST, number=2)]
    text = "2 revisits for the standard survey of 2024-06-01: points 0 -> 4 at weight 1/4"
    assert causes(known, about(Revisit, EARLIER, number=2)) == [("revisit", text, 1, (4,))]


def test_a_retracted_revisit_has_no_event_left_to_cite():
    text = "revisits for the standard survey of 2025-06-01: points 10 at weight 3/4 -> 0"
    assert causes([*CITED, about(Revisit, LAST, number=2)], retraction(3)) == [
        ("revisit", text, -7.5, ())
    ]
