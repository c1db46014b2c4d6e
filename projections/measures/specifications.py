"""measures.toml as measures, and its tests."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from ...events.errors import Refused
from ...events.readers import toml
from ..residents.streams import Dated
from .functions import FUNCTIONS
from .items import DASH, DIAGNOSES, Case, Finding, answer, columns, diagnoses
from .selection import Windows

Values = Sequence[tuple[str, frozenset[int]]]  # each item, and the answers that meet the test


class Test(NamedTuple):
    on: Sequence[str] = ()
    any: Values = ()
    all: Values = ()
    diagnoses: frozenset[str] = frozenset()
    before: date | None = None
    rule: str = ""
    every: bool = False
    absent: bool = False
    unless_counted: bool = False
    why: str = ""

    def of(self, case: Case) -> int | list[Finding]:
        """What meets the test: something true if it is met. A rule may give a number."""
        if self.rule:
            return FUNCTIONS[self.rule].of(case, self.on[0] if self.on else "")
        assessments = [each for name in self.on for each in case.selected[name]]
        if self.absent:
            return not assessments
        if self.before:
            return any(each.day < self.before for each in assessments)
        if not (self.any or self.all or self.diagnoses):
            return bool(assessments)
        found = [Finding(each, items) for each in assessments if (items := self._met_by(each))]
        return [] if self.every and len(found) < len(assessments) else found

    def number(self, case: Case) -> int:
        found = self.of(case)
        return int(bool(found) if isinstance(found, list) else found)

    def _met_by(self, each: Dated) -> list[str]:
        record = each.record
        if self.diagnoses:
            return [item for item, code in diagnoses(record).items() if code in self.diagnoses]
        if self.all and all(answer(record, item) in values for item, values in self.all):
            return [item for item, _ in self.all]
        return [item for item, values in self.any if answer(record, item) in values]

    def named(self) -> list[str]:
        listed = [item for item, _ in (*self.any, *self.all)]
        return [*listed, *(FUNCTIONS[self.rule].items if self.rule else ())]

    def items(self) -> Iterator[str]:
        for item in self.named():
            yield from columns(item)
        yield from DIAGNOSES if self.diagnoses else ()


class Measure(NamedTuple):
    code: str
    title: str
    source: str
    sample: str  # long_stay, short_stay or part_a
    basis: str
    needs: Sequence[str]  # items without which the records say nothing of it
    numerator: Test | None
    exclusions: Sequence[Test]
    covariates: Mapping[str, Test]
    model: Mapping[str, float]  # `intercept`, a coefficient a covariate, and `national` (percent)

    def deciding(self) -> list[str]:
        """The items that say who is counted and who is excluded."""
        tests = (self.numerator, *self.exclusions)
        return [item for test in tests if test for item in test.named()]

    def items(self) -> set[str]:
        tests = (self.numerator, *self.exclusions, *self.covariates.values())
        return {item for test in tests if test for item in test.items()}


@cache
def shipped(name: str) -> dict[str, Any]:
    return toml.parse(files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def windows() -> Windows:
    return Windows(**shipped("measures")["windows"])


def measures_for(quarter: str, last: date) -> dict[str, Measure]:
    entries = sorted(shipped("measures")["measure"], key=lambda entry: entry["from"])
    if last < entries[0]["from"]:
        raise Refused(
            f"{quarter} needs section G of the MDS and version 15 of CMS's manual; the measures "
            f"are worked out from section GG, which replaced it on {entries[0]['from']}"
        )
    return {entry["code"]: _measure(entry) for entry in entries if entry["from"] <= last}


def read_test(entry: Mapping[str, Any]) -> Test:
    return Test(**entry)._replace(
        on=entry.get("on", "").split(),
        any=_values(entry.get("any", {})),
        all=_values(entry.get("all", {})),
        diagnoses=frozenset(entry.get("diagnoses", "").split()),
    )


def _measure(entry: Mapping[str, Any]) -> Measure:
    covariates = {name: read_test(test) for name, test in entry.get("covariates", {}).items()}
    return Measure(
        code=entry["code"],
        title=entry["title"],
        source=entry["source"],
        sample=entry["sample"],
        basis=entry.get("basis", "observed" if covariates else "exact"),
        needs=entry["needs"].split(),
        numerator=read_test(entry["numerator"]) if "numerator" in entry else None,
        exclusions=[read_test(test) for test in entry["exclusions"]],
        covariates=covariates,
        model={name: float(value) for name, value in entry.get("model", {}).items()},
    )


def _values(written: Mapping[str, str]) -> Values:
    return [(item, _codes(codes)) for items, codes in written.items() for item in items.split()]


def _codes(written: str) -> frozenset[int]:
    least, dots, most = written.partition("..")
    if dots:
        return frozenset(range(int(least), int(most) + 1))
    return frozenset(DASH if code == "-" else int(code) for code in written.split())
