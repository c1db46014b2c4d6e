"""What a what-if cannot know."""

import pytest

from fivestar.ledger import Ledger
from support.events import HOME, event, facility, ledger_of, write
from support.releases import Listed, homes, release

ESTIMATE = (
    "The new inspection score is an estimate: CMS's cycle 1 has 20 points more than the ledger's "
    "citations give. They are taken as a standard survey's; a complaint's would not age with it. "
    "This month's HealthCitations would tell."
)
ROUNDED = (
    "RN turnover of 28.6% is scored as typed, for 40 points; if CMS rounded it, it may stand for "
    "28.571%, which earns 45: give it to three decimals."
)


def scored(points, complaints):
    """The first home in a release with no citations file. Its citations gave 4 points a cycle."""
    cycles = {"1": (points, complaints), "2/3": (4, 0)}
    titles = ("Health Deficiency Score", "Number of Complaint Health Deficiencies")
    columns = {
        f"Rating Cycle {cycle} {title}": figure
        for cycle, figures in cycles.items()
        for title, figure in zip(titles, figures, strict=True)
    }
    return Listed(HOME, columns=columns)


@pytest.mark.parametrize(
    ("points", "complaints", "flags", "score", "doubted"),
    [
        (24, 1, ["--clean-survey"], 24 / 4, True),
        (24, 0, ["--clean-survey"], 24 / 4, False),  # they can only be the standard survey's
        (4, 1, ["--clean-survey"], 4 / 4, False),  # all are explained
        (24, 1, ["--delete", "F800@2025-03-03"], 20 * 3 / 4 + 4 / 4, False),  # nothing ages
    ],
)
def test_unexplained_points_that_age_are_an_estimate(
    fivestar, tmp_path, points, complaints, flags, score, doubted
):
    Ledger(tmp_path / "fivestar.db").ingest(
        release(tmp_path, "2026-01", homes(1)),
        release(tmp_path, "2026-02", [scored(points, complaints)]),
    )
    tried = fivestar("what-if", HOME, *flags, "--format", "json").json
    assert tried["after"]["inspection_score"] == score
    assert [note for note in tried["notes"] if "an estimate" in note] == [ESTIMATE] * doubted
    assert (ESTIMATE in fivestar("what-if", HOME, *flags).text) == doubted


@pytest.mark.parametrize(("rn", "points", "doubted"), [(28.6, 40, True), (28.571, 45, False)])
def test_turnover_typed_as_cms_rounds_it(fivestar, tmp_path, rn, points, doubted):
    hours = {"rn": 0.6, "total": 3.9, "weekend": 3.65}  # 60 + 60 + 35 points
    staffed = event("staffing_hours", "2025-10-01", reported=hours, adjusted=hours)
    ledger_of(tmp_path, facility(), staffed)
    typed = write(tmp_path, [event("turnover", "2025-10-01", total=40, rn=rn, administrators=1)])
    tried = fivestar("what-if", HOME, typed, "--format", "json").json
    assert tried["after"]["staffing_score"] == 155 + 40 + points + 25
    for command in (["what-if", HOME, typed], ["ingest", typed], ["show", HOME], ["explain", HOME]):
        assert fivestar(*command).text.count(ROUNDED) == doubted, command
