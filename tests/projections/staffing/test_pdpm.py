"""PDPM nursing groups from MDS items, by a summary of CMS's grouper of 2019."""

import re
from itertools import product

import pytest

from fivestar.projections.staffing.pdpm import CLINICAL_ITEMS, FORMERLY, ITEMS, group_from_items

TASKS = ["GG0130A", "GG0130C", "GG0170B", "GG0170C", "GG0170D", "GG0170E", "GG0170F"]
# Codes of the seven tasks, by the function score that they give.
CODES = {
    0: (1, 1, 9, 88, 1, 1, 1),
    5: (4, 3, 1, 1, 2, 1, 1),  # 3 + 2 + 0 + 1/3
    6: (4, 3, 2, 1, 1, 1, 1),  # 3 + 2 + 1/2, and a half rounds up
    10: (6, 5, 3, 3, 7, 10, 1),
    11: (6, 5, 4, 4, 1, 1, 1),
    12: (4,) * 7,
    14: (6, 6, 4, 4, 4, 4, 4),
    15: (6, 6, 6, 6, 4, 4, 4),
}
# The items that were replaced in October 2023.
EARLIER = {
    "D0160": "D0300",
    "K0520A2": "K0510A1",
    "K0520A3": "K0510A2",
    "K0520B2": "K0510B1",
    "K0520B3": "K0510B2",
    **{f"O0110{treatment}1B": f"O0100{treatment}2" for treatment in "ABCEFHIJM"},
}
SKIN = "M1200A M1200C"  # two skin treatments

# A function score, the answers, and the group. An item alone is ticked; a|b is each in turn.
EXTENSIVE = [
    (14, "O0110E1B O0110F1B", "ES3"),
    (0, "O0110E1B|O0110F1B O0110M1B", "ES2"),
    (0, "O0110M1B I2100", "ES1"),
    (15, "O0110M1B", "CA1"),
]
SPECIAL_HIGH = [
    (15, "I2100 D0600=10", "CA2"),
    (5, "I2100 D0160=10|D0160=27|D0600=10", "HDE2"),
    (6, "I2100 D0160=9|D0160=99|D0600=9", "HBC1"),
    (14, "I2100 O0110J1B I2000", "HBC1"),
    (0, "B0100", "HDE1"),
    (5, "B0100", "PDE1"),
    (0, "B0100 GG0170F5=7|GG0170F5=0", "PDE1"),  # a task refused or blank is not dependence
    (6, "I2900 N0350A=7 N0350B=2", "HBC1"),
    (6, "I2900 N0350A=7 N0350B=1", "PBC1"),
    (6, "I2900 N0350A=6 N0350B=2", "PBC1"),
    (6, "N0350A=7 N0350B=2", "PBC1"),
    (11, "I5100", "HBC1"),
    (12, "I5100 I4400 I4900", "PBC1"),
    (6, "I6200 J1100C", "HBC1"),
    (6, "I6200 J1550A I6300 M1040A M1040D", "PBC1"),  # each needs a second item
    (6, "J1100C J1550B K0300 M1200I M1200F", "PBC1"),
    (6, "J1550A I2000|J1550B|K0300=1|K0300=2", "HBC1"),
    (6, "J1550A K0520B3 K0710A3=3", "HBC1"),
    (6, "K0520A2|K0520A3|O0400D2=7", "HBC1"),
    (6, "O0400D2=6", "PBC1"),
]
SPECIAL_LOW = [
    (15, "O0110J1B", "CA1"),
    (11, "I4400|I5200|I5300|O0110B1B|O0110J1B I2000", "LBC1"),
    (5, "I6300 O0110C1B D0600=12", "LDE2"),
    (6, "K0520B2|K0520B3 K0710A3=3", "LBC1"),
    (6, "K0520B3 K0710A3=2 K0710B3=2", "LBC1"),
    (6, "K0520B3 K0710A3=2 K0710B3=1", "PBC1"),
    (6, "K0520B3 K0710A3=1 K0710B3=1|K0710B3=2", "PBC1"),
    (6, "K0710A3=3", "PBC1"),
    (6, f"M0300B1=2|M1030=2|M0300C1|M0300D1|M0300F1 {SKIN}", "LBC1"),
    (6, f"M0300B1 M1030 {SKIN}", "LBC1"),
    (6, f"M0300B1|M1030 {SKIN}", "PBC1"),
    (6, "M0300C1 M1200A|M1200B M1200C|M1200D|M1200E|M1200G|M1200H", "LBC1"),
    (6, "M0300C1 M1200A M1200B", "PBC1"),  # chair and bed are one treatment
    (6, "M1040A|M1040B|M1040C M1200I", "LBC1"),
]
CLINICALLY_COMPLEX = [
    (5, "I2000|M1040F|O0110A1B|O0110C1B|O0110H1B|O0110I1B", "CDE1"),
    (11, "I4900 D0160=27", "CBC2"),
    (14, "M1040D|M1040E M1200F|M1200G|M1200H", "CBC1"),
    (15, "O0110C1B C0500=3", "CA1"),
]
BEHAVIOUR = [
    (11, "C0500=9", "BAB1"),
    (11, "C0500=0 H0500 O0500C=6", "BAB2"),
    (10, "C0500=9|E0100A", "PBC1"),
    (11, "C0500=10 C1000=3", "PBC1"),
    (11, "C0500=99 C1000=3|B0100", "BAB1"),
    (11, "B0700=2|C1000=2 C0700", "BAB1"),
    (11, "B0700=2 C1000", "BAB1"),
    (11, "B0700 C1000=2", "BAB1"),
    (11, "B0700=2|C1000=2", "PBC1"),
    (11, "B0700 C0700 C1000", "PBC1"),
    (15, "E0100A|E0100B|E0900=3", "BAB1"),
    (15, "E0200A=2|E0200B=2|E0200C=2|E0800=2|E0900=2", "BAB1"),
    (15, "E0900", "PA1"),
]
REDUCED_FUNCTION = [
    (5, "D0160=27", "PDE1"),
    (14, "H0200C|H0500 O0500A=6|O0500B=6|O0500C=6|O0500D=6|O0500E=6", "PBC2"),
    (15, "O0500A=7 O0500F=6|O0500G=6|O0500H=6|O0500I=6|O0500J=6", "PA2"),
    (15, "O0500A=7 O0500B=7 O0500C=5", "PA1"),  # each pair is one programme
    (15, "O0500D=7 O0500F=7", "PA1"),
    (15, "H0200C H0500", "PA1"),
]
CASES = EXTENSIVE + SPECIAL_HIGH + SPECIAL_LOW + CLINICALLY_COMPLEX + BEHAVIOUR + REDUCED_FUNCTION


def function(codes, column="5"):
    return {task + column: code for task, code in zip(TASKS, codes, strict=True)}


@pytest.mark.parametrize(("score", "written", "group"), CASES)
def test_the_first_category_that_fits_by_todays_items_or_the_earlier(score, written, group):
    for words in product(*(word.split("|") for word in written.split())):
        pairs = (word.partition("=") for word in words)
        given = function(CODES[score]) | {item: int(value or 1) for item, _, value in pairs}
        earlier = {EARLIER.get(item, item): answer for item, answer in given.items()}
        assert (words, group_from_items(given.get)) == (words, group)
        assert (words, group_from_items(earlier.get)) == (words, group)


def test_the_items_to_read_are_those_that_can_decide_a_group():
    clinical = {item for _, written, _ in CASES for item in re.findall(r"\b[A-Z]\d\w+", written)}
    tasks = [task + column for task in TASKS for column in "15"]
    assert (sorted(CLINICAL_ITEMS), FORMERLY) == (sorted(clinical), EARLIER)
    assert sorted(ITEMS) == sorted([*clinical, *EARLIER.values(), *tasks])


@pytest.mark.parametrize(
    ("code", "points"), [(6, 4), (5, 4), (4, 3), (3, 2), (2, 1), (1, 0), (7, 0), (88, 0), (None, 0)]
)
def test_each_code_of_a_task_has_its_points(code, points):
    def group(rest):
        """With eating at `code`, and `rest` points from toileting and bed mobility."""
        toileting, bed = rest // 2 + 1, (rest + 1) // 2 + 1
        return group_from_items(function((code, toileting, bed, bed, 1, 1, 1)).get)

    assert (group(5 - points), group(6 - points)) == ("PDE1", "PBC1")


@pytest.mark.parametrize(("reason", "group"), [(1, "PDE1"), (8, "PA1"), (99, "PA1"), (None, "PA1")])
def test_a_five_day_assessment_prefers_the_admission_column_and_others_the_interim(reason, group):
    admission, interim = function(CODES[0], "1"), function(CODES[15], "5")
    kind = {"A0310B": reason}
    assert group_from_items((kind | admission | interim).get) == group
    assert group_from_items((kind | admission).get) == "PDE1"
    assert group_from_items((kind | interim).get) == "PA1"


def test_with_no_function_items_there_is_no_group():
    assert group_from_items({"I2100": 1}.get) is None
