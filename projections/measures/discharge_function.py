"""Whether a Part A stay meets its expected function score: QRP manual, 7.6 and Table 8-8.

CMS imputes an activity that has no level by a model whose coefficients are not shipped. Here it
counts as dependent, and each stay also says whether another level could change its result.
"""

from bisect import bisect_right
from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple

from .functions import age_at_entry
from .items import DIAGNOSES, NOT_ATTEMPTED, Case, Finding, answer, count, diagnoses
from .specifications import read_test, shipped

_ALWAYS = ("GG0130A", "GG0130B", "GG0130C", "GG0170A", "GG0170C", "GG0170D", "GG0170E", "GG0170F")
_WALKING, _WHEELING = ("GG0170I", "GG0170J"), ("GG0170R", "GG0170S")
_COLUMNS = {"admission": "1", "discharge": "3"}
MOST = 60

Categories = Mapping[str, Collection[int]]  # each ICD-10 code's condition categories (HCCs)


class Scored(NamedTuple):
    score: int
    expected: float
    is_sure: bool  # whatever is imputed
    finding: Finding


class FunctionModel:
    def __init__(self, last: date, categories: Categories) -> None:
        self.data = shipped("discharge_function")
        self.categories = categories
        model = dict(self.data["model"])
        column = bisect_right(model.pop("from"), last) - 1
        self.weights = {name: float(row[column]) for name, row in model.items()}
        self.tests = {
            name: read_test({"on": "admission", **test})
            for name, test in self.data["covariates"].items()
            if self.weights[name]
        }
        names = (name for name in model if name.startswith("hcc_"))
        self.hccs = {int(number): name for name in names for number in name.split("_")[1:]}

    def items(self) -> set[str]:
        activities = {i + c for i in (*_ALWAYS, *_WALKING, *_WHEELING) for c in _COLUMNS.values()}
        tested = {item for test in self.tests.values() for item in test.items()}
        return {"I0020", *DIAGNOSES, *activities, *tested}

    def deciding(self) -> list[str]:
        """The primary condition, and the activities of a resident who walks."""
        return ["I0020", *(i + c for i in (*_ALWAYS, *_WALKING) for c in _COLUMNS.values())]

    def score(self, case: Case) -> Scored:
        activities = (*_ALWAYS, *((_WHEELING[0],) * 2 if _wheels(case) else _WALKING))
        admission, discharge = (_totals(case, on, activities) for on in _COLUMNS)
        primary = answer(case.one("admission"), "I0020")
        weights = self.weights
        base = weights["intercept"] + sum(weights[name] for name in self._met(case, primary))
        slope, curve = weights["admission_function"], weights["admission_function_squared"]
        for name, codes in self.data["conditions"].items():
            if primary in codes:
                base, slope = base + weights[name], slope + weights[f"function_x_{name}"]
        expected = [min(base + slope * total + curve * total**2, MOST) for total in admission]
        is_sure = discharge[0] >= max(expected) or discharge[-1] < min(expected)
        finding = Finding(case.selected["discharge"][0], [item + "3" for item in activities])
        return Scored(discharge[0], expected[0], is_sure, finding)

    def _met(self, case: Case, primary: int | None) -> list[str]:
        met = {name for name, test in self.tests.items() if test.of(case)}
        if (age := age_at_entry(case)) is not None:
            met.update(name for name, (low, top) in self.data["ages"].items() if low <= age <= top)
        for code in diagnoses(case.one("admission")).values() if self.categories else ():
            met.update(self.hccs[n] for n in self.categories.get(code, ()) if n in self.hccs)
        return sorted(name for name in met if primary not in self.data["not_counted"].get(name, ()))


def _wheels(case: Case) -> bool:
    """Walking was attempted at neither end of the stay, and wheeling has a level at either."""
    ends = [(case.one(on), column) for on, column in _COLUMNS.items()]
    return all(answer(record, _WALKING[0] + c) in NOT_ATTEMPTED for record, c in ends) and any(
        1 <= count(record, item + c) <= 6 for record, c in ends for item in _WHEELING
    )


def _totals(case: Case, on: str, activities: Collection[str]) -> range:
    """The scores that the assessment may have, once its gaps are imputed."""
    record, column = case.one(on), _COLUMNS[on]
    levels = [level for item in activities if 1 <= (level := count(record, item + column)) <= 6]
    gaps = len(activities) - len(levels)
    return range(sum(levels) + gaps, sum(levels) + 6 * gaps + 1)
