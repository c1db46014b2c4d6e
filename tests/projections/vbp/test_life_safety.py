"""CMS's fire-safety files, laid out as in Tables 5 and 6 of its data dictionary."""

from pathlib import Path

import pytest

from support.vbp import A, jsonl, survey

HEADER = (
    "CMS Certification Number (CCN),Survey Date,Deficiency Prefix,Deficiency Tag Number,"
    "Tag Version,Scope Severity Code,Deficiency Corrected,Standard Deficiency,Processing Date"
)


def cited(tag, letter, day="2010-02-01", ccn=A, status="Corrected", standard="Y"):
    return f"{ccn},{day},{tag[0]},0{tag[1:]},Old,{letter},{status},{standard}"


def release(month, *rows):
    Path(f"{month}.csv").write_text("\n".join([HEADER, *(f"{row},{month}-01" for row in rows)]))
    return f"{month}.csv"


@pytest.fixture
def value(fivestar, enrolled, add):
    add(survey(A, "2010-01-15"))

    def read(*more):
        rows = fivestar("vbp", "scores", "--year", 1, "--format", "json", *more).json
        return next(row["survey_value"] for row in rows if row["ccn"] == A)

    return read


def test_enrolled_homes_k_tags_are_scored(fivestar, value):
    file = release(
        "2010-06",
        *(cited("K062", "D"), cited("K062", "E"), cited("K062", "D")),  # three buildings
        cited("K018", "F", "2010-04-01", standard="N"),
        cited("K025", "F", status="Waiver has been granted"),
        cited("E004", "F"),
        cited("K062", "L", ccn="015009"),
    )
    assert "Skipped 1 file" in fivestar("ingest", file).text and value() == 0
    assert "3 vbp_life_safety" in fivestar("vbp", "measure", file).text
    assert value() == 8 + 16  # Table 4's E and F
    assert value("--as-of", "2010-05") == 0


@pytest.mark.parametrize("together", [True, False])
def test_a_later_release_adds_only_its_changes(fivestar, value, together):
    files = [
        release(month, cited("K062", letter), cited("K018", "D"))
        for month, letter in (("2010-03", "G"), ("2010-04", "G"), ("2010-05", "E"))
    ]
    for some in [files[::-1]] if together else zip(files):
        assert fivestar("vbp", "measure", *some).code == 0
    assert (value("--as-of", "2010-04"), value()) == (20 + 4, 8 + 4)
    assert "Nothing new" in fivestar("vbp", "measure", *files).text


def test_a_retracted_citation_does_not_come_back(fivestar, enrolled, value):
    fivestar("vbp", "measure", release("2010-03", cited("K062", "G")))
    [row] = enrolled.ledger.events(A, "vbp_life_safety")
    fivestar("ingest", jsonl([{"type": "retraction", "event": row.seq, "date": "2010-03-15"}]))
    fivestar("vbp", "measure", release("2010-04", cited("K062", "G")))
    assert value() == 0


def test_a_clean_survey_takes_the_place_of_the_one_before(fivestar, value):
    fivestar("vbp", "measure", release("2010-06", cited("K062", "E", "2009-05-01")))
    assert value() == 8
    Path("dates.csv").write_text(
        f"CCN,Survey Date,Type of Survey\n{A},2010-05-01,Fire Safety Standard\n"
        f"{A},2010-05-02,Health Standard\n"
    )
    assert "1 vbp_life_safety" in fivestar("vbp", "measure", "dates.csv").text
    assert value() == 0


def test_a_bad_letter_is_named(enrolled, refused):
    file = release("2010-06", cited("E004", "F"), cited("K062", "Z"))
    assert "line 3: Scope Severity Code: 'Z'" in refused("vbp", "measure", file)
