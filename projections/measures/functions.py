"""The tests that compare assessments or need arithmetic, and so cannot be data."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .items import DASH, Case, Finding, age_on, answer, bmi_tenths, count, level

LATE_LOSS = ("GG0170B", "GG0170D", "GG0130A", "GG0170F")
ULCERS = [(f"M0300{stage}1", f"M0300{stage}2") for stage in "BCDEFG"]
RECALL = ("C0900A", "C0900B", "C0900C", "C0900D")


class Function(NamedTuple):
    """`of` takes a case and the name of the assessment that the test is on."""

    of: Callable[[Case, str], int | list[Finding]]
    items: Sequence[str] = ()


def _adl_decline(case: Case, _: str) -> list[Finding]:
    """QM Table 2-24: two points in one activity, or one in each of two."""
    lost = _points_lost(case, LATE_LOSS)
    return _compared(case, list(lost)) if sum(lost.values()) >= 2 else []


def _adl_dependent(case: Case, _: str) -> bool:
    levels = sorted(level(case.one("prior"), item) or 0 for item in LATE_LOSS)
    return levels in ([1, 1, 1, 1], [1, 1, 1, 2])


def _walking_decline(case: Case, _: str) -> list[Finding]:
    """QM Table 2-27."""
    return _compared(case, ["GG0170I"]) if _points_lost(case, ["GG0170I"]) else []


def _points_lost(case: Case, items: Sequence[str]) -> dict[str, int]:
    prior, target = case.one("prior"), case.one("target")
    levels = ((item, level(prior, item), level(target, item)) for item in items)
    return {item: was - now for item, was, now in levels if was and now and now < was}


def _compared(case: Case, items: Sequence[str]) -> list[Finding]:
    return [Finding(case.selected[name][0], items) for name in ("prior", "target")]


def _age(case: Case, _: str) -> int:
    day, _, target = case.selected["target"][0]
    if (age := age_on(target, target.day("A2300") or day)) is None:
        raise target.refusal("A0900: the walking measure's adjustment needs the date of birth")
    return age


def _change(case: Case, item: str) -> int:
    """From the prior assessment to the latest that has the item; 0 if either lacks it."""
    was = answer(case.one("prior"), item)
    later = (answer(each.record, item) for each in reversed(case.selected["since_prior"]))
    now = next((value for value in later if value not in (None, DASH)), None)
    return 0 if was is None or was == DASH or now is None else now - was


def _new_ulcer(case: Case, _: str) -> list[Finding]:
    """QRP Table 8-3: more ulcers of a stage than were there on admission."""
    (discharge,) = case.selected["discharge"]
    items = [
        item
        for now, then in ULCERS
        if answer(discharge.record, then) != DASH
        and count(discharge.record, now) > count(discharge.record, then)
        for item in (now, then)
    ]
    return [Finding(discharge, items)] if items else []


def _ulcers_missing(case: Case, _: str) -> bool:
    record = case.one("discharge")
    return all(DASH in (answer(record, now), answer(record, then)) for now, then in ULCERS)


def age_at_entry(case: Case) -> int | None:
    admission = case.one("admission")
    return age_on(admission, admission.day("A1600") or case.start)


def _under_18(case: Case, _: str) -> bool:
    return (age := age_at_entry(case)) is not None and age < 18


def _cognition(case: Case, on: str) -> str:
    """By the resident's interview (BIMS), or else by what staff say that the resident recalls."""
    record = case.one(on)
    if (bims := answer(record, "C0500")) is not None and 0 <= bims <= 15:
        return "severe" if bims <= 7 else "moderate" if bims <= 12 else ""
    recalled = sum(count(record, item) for item in RECALL)
    return "moderate" if recalled >= 2 else "severe" if recalled or count(record, "C0900Z") else ""


def _highest_is(value: int, items: Sequence[str], on: str) -> Function:
    return Function(lambda case, _: max(count(case.one(on), i) for i in items) == value, items)


def _no_therapy(section: str, on: str) -> Function:
    """No minutes of occupational or physical therapy. A record without the items does not say."""
    items = [f"{section}{therapy}{mode}" for therapy in "BC" for mode in "123"]

    def of(case: Case, _: str) -> bool:
        given = [minutes for i in items if (minutes := answer(case.one(on), i)) is not None]
        return bool(given) and max(given) <= 0

    return Function(of, items)


_BODY, _MIND = ("K0200A", "K0200B"), ("C0500", "C0900Z", *RECALL)
FUNCTIONS = {
    "adl_decline": Function(_adl_decline, LATE_LOSS),
    "adl_dependent": Function(_adl_dependent, LATE_LOSS),
    "walking_decline": Function(_walking_decline, ["GG0170I"]),
    "age": Function(_age),
    "vision_worse": Function(lambda case, _: _change(case, "B1000") > 0, ["B1000"]),
    "oxygen_new": Function(lambda case, _: _change(case, "O0110C1B") > 0, ["O0110C1B"]),
    "low_bmi": Function(lambda case, on: 120 <= bmi_tenths(case.one(on)) <= 190, _BODY),
    "high_bmi": Function(lambda case, on: bmi_tenths(case.one(on)) > 500, _BODY),
    "new_ulcer": Function(_new_ulcer, [item for pair in ULCERS for item in pair]),
    "ulcers_missing": Function(_ulcers_missing),
    "under_3_days": Function(lambda case, _: case.days < 3),
    "under_18": Function(_under_18),
    "cognition_moderate": Function(lambda case, on: _cognition(case, on) == "moderate", _MIND),
    "cognition_severe": Function(lambda case, on: _cognition(case, on) == "severe", _MIND),
    "communication_mild": _highest_is(1, ["B0700", "B0800"], "admission"),
    "no_therapy_admission": _no_therapy("O0400", "admission"),
    "no_therapy_discharge": _no_therapy("O0425", "discharge"),
}
