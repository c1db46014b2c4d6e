"""What tags and letters mean, and when each tag was in force."""

import csv
from datetime import date

import pytest

from fivestar.projections.inspection.tags import (
    LETTERS,
    doubt,
    in_force,
    title,
    titled,
    titles_in_force,
)
from support.inspection import day


def test_letters_mean_what_the_guides_table_1_says():
    rows = {
        "ABC": "potential for minimal harm",
        "DEF": "potential for more than minimal harm",
        "GHI": "actual harm",
        "JKL": "immediate jeopardy",
    }
    assert list(LETTERS.items()) == [
        (letter, f"{harm}, {scope}")
        for letters, harm in rows.items()
        for letter, scope in zip(letters, ("isolated", "a pattern", "widespread"), strict=True)
    ]


@pytest.mark.parametrize(
    ("tag", "words"),
    [
        ("F689", "accident hazards and supervision"),
        ("F323", "accident hazards and supervision"),  # its number until 2017
        ("F151", "free exercise of rights"),  # an old number with no successor
    ],
)
def test_a_tag_has_a_title(tag, words):
    assert (title(tag), titled(tag)) == (words, f"{tag} ({words})")


def test_an_unknown_tag_has_none():
    assert (title("F999"), titled("F999")) == (None, "F999")


@pytest.mark.parametrize(
    ("tag", "before", "after"),
    [
        ("F149", False, False),
        ("F150", True, False),
        ("F527", True, False),
        ("F528", False, False),
        ("F689", False, True),
        ("FX23", False, False),
    ],
)
def test_tags_were_renumbered_on_28_november_2017(tag, before, after):
    assert [in_force(tag, date(2017, 11, n)) for n in (27, 28)] == [before, after]


def test_the_discharge_tags_were_replaced_on_28_april_2025():
    before, after = (titles_in_force(date(2025, 4, n)) for n in (27, 28))
    assert {tag: after[tag] for tag in after.keys() - before.keys()} == {
        "F627": "improper transfer or discharge",
        "F628": "discharge process and notices",
    }
    assert ("F622" in before, "F622" in after) == (True, False)


def test_a_tag_in_force_is_not_doubted():
    assert doubt("F689", day("2026-01-05")) is doubt("F323", day("2016-01-05")) is None


@pytest.mark.parametrize(
    ("tag", "on", "nearest"),
    [
        ("F323", "2026-01-05", "F689"),  # renumbered
        ("F758", "2026-01-05", "F605"),  # retired
        ("F986", "2026-01-05", "F689"),  # the same digits, though F686 has only one wrong
        ("F681", "2026-01-05", "F684"),  # the closest of the common ones, before F680
        ("F929", "2026-01-05", "F926"),  # of F919 to F926 and F949, none is common
        ("F68", "2026-01-05", "F684"),  # a digit short
        ("FX89", "2026-01-05", "F689"),
        ("F68X", "2026-01-05", "F684"),
        ("F627", "2024-01-05", "F726"),  # not yet added
        ("F541", "2016-01-05", "F514"),  # the old numbers were in force
    ],
)
def test_any_other_is_given_the_nearest_that_was(tag, on, nearest):
    assert doubt(tag, day(on)) == (
        f"{tag} is not known to be a tag in force on {on}, and is scored as given; "
        f"the nearest is {nearest} ({title(nearest)})"
    )


def test_every_health_tag_that_cms_describes_has_a_title(shared):
    path = next((shared / "cms").rglob("*CitationDescriptions*"))
    with path.open(encoding="latin-1") as stream:
        rows = [row for row in csv.DictReader(stream) if row["Deficiency Prefix"] == "F"]
    tags = [f"F{int(row['Deficiency Tag Number'])}" for row in rows]
    assert len(tags) > 300
    assert [tag for tag in tags if not title(tag)] == []
    assert [tag for tag in tags if tag < "F540" and doubt(tag, date(2017, 1, 1))] == []
