"""What an ingest says of the user's events, and of how our stars stand to CMS's."""

import pytest

from support.events import complaint, survey, write
from support.releases import homes, release

STAR, SCORE = "Health Inspection Rating", "Total Weighted Health Survey Score"


@pytest.fixture
def told(tmp_path, fivestar):
    """Six homes scoring 4 to 24. CMS has the last at 90, and so with one star and not four."""
    listed = homes()
    for home, *theirs in zip(listed, (5, 5, 4, 4, 4, 1), (4, 8, 12, 16, 20, 90), strict=True):
        home.columns = dict(zip((STAR, SCORE), theirs, strict=True))
    return fivestar("ingest", release(tmp_path, "2025-10", listed)).out


def test_it_ends_with_the_homes_that_differ(told):
    last = " ".join(told.split("\nIn ")[-1].split())
    assert last.startswith("2025-10, 1 of 6 homes differ from CMS in a star (535006); for 5,")
    # The five whose scores are CMS's open with CMS's inspection star.
    assert "for 5, a star is taken from CMS" in last


def test_months_without_cmss_stars_are_told_once(tmp_path, fivestar):
    months = [release(tmp_path, month, homes()) for month in ("2025-10", "2025-11")]
    told = fivestar("ingest", *months).text
    assert "The files of 2025-10 and 2025-11 have none of CMS's stars" in told


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (
            survey("2025-03-01", "F800 D"),
            "of 2025-03-01 that you entered is taken to be that of 2025-03-03",
        ),
        (complaint("2025-09-10", "F689 J"), "it counts from 2025-11, as a projection"),
        (complaint("2025-10-10", "F986 J"), "line 1: F986 is not known to be a tag in force"),
        (survey("2020-03-01"), "years before the home's others, which start on 2024-03-04"),
    ],
)
def test_a_doubtful_survey(told, tmp_path, fivestar, event, words):
    assert words in fivestar("ingest", write(tmp_path, [event])).text


def test_a_sound_survey_gets_no_warning(told, tmp_path, fivestar):
    assert fivestar("ingest", write(tmp_path, [complaint("2025-10-10", "F689 J")])).err == ""


def test_a_release_that_lists_a_typed_survey_under_another_date(told, tmp_path, fivestar):
    fivestar("ingest", write(tmp_path, [complaint("2025-10-10", "F689 J")]))
    first, *others = homes()
    first.citations.append(("2025-10-14", "NYN", 689, "G"))
    text = fivestar("ingest", release(tmp_path, "2025-11", [first, *others])).text
    assert "of 2025-10-10 that you entered is taken to be that of 2025-10-14" in text
    assert fivestar("show", "535001", "--format", "json").json["inspection_score"] == 4 + 20 * 3 / 4


def test_measures_of_two_quarters(shared, fivestar, tmp_path):
    claims = shared / "cms/2026-02-AL/NH_QualityMsr_Claims_Feb2026.csv"
    june = tmp_path / "claims.csv"
    june.write_text(claims.read_text().replace("2026-02-01", "2026-06-01"))
    fivestar("ingest", claims.parent)
    assert "mix measure values" in fivestar("ingest", june).text
    assert "MDS of 2026-02, claims of 2026-06" in fivestar("show", "015009").text
