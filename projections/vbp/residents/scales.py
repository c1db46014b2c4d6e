"""Scales made of MDS 2.0 items. Each is None if an item that it needs is unanswered."""

from ....events.readers.vbp.assessments import Assessment

DEPENDENT = 4
DID_NOT_OCCUR = 8
EXTENSIVE = (3, DEPENDENT, DID_NOT_OCCUR)


def level(answer: int | None) -> int | None:
    return DEPENDENT if answer == DID_NOT_OCCUR else answer


def late_loss(a: Assessment) -> list[int | None]:
    return [level(answer) for answer in (a.G1aA, a.G1bA, a.G1hA, a.G1iA)]


def long_form(a: Assessment) -> int | None:
    return _total(a.G1aA, a.G1bA, a.G1eA, a.G1gA, a.G1hA, a.G1iA, a.G1jA)


def mid_loss(a: Assessment) -> int | None:
    return _total(a.G1bA, a.G1eA, a.G1dA)


def cognitive_performance(a: Assessment) -> int | None:
    """The CPS, from 0 (intact) to 6 (very severe impairment)."""
    if a.B1 == 1:
        return 6
    if a.B4 == 3:
        return 6 if level(a.G1hA) == DEPENDENT else 5
    if a.B2a is None or a.B4 is None or a.C4 is None:
        return None
    impairments = (a.B2a > 0) + (a.B4 > 0) + (a.C4 > 0)
    return impairments if impairments < 2 else 2 + (a.B4 == 2) + (a.C4 >= 2)


def rug_adl(a: Assessment) -> int | None:
    """RUG-III's late-loss ADL index, from 4 to 18."""
    if None in late_loss(a):
        return None
    total = 3 if 1 in (a.K5a, a.K5b) or a.G1hA in EXTENSIVE else 2 if a.G1hA == 2 else 1
    for own, support in ((a.G1aA, a.G1aB), (a.G1bA, a.G1bB), (a.G1iA, a.G1iB)):
        if own in EXTENSIVE:
            total += 5 if support in (3, DID_NOT_OCCUR) else 4
        else:
            total += 3 if own == 2 else 1
    return total


def _total(*answers: int | None) -> int | None:
    return None if None in answers else sum(level(answer) or 0 for answer in answers)
