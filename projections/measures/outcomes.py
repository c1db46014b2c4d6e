"""Each resident's part in each measure, for one quarter."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from typing import NamedTuple

from ...events.readers.mds_records.record import Record
from ...events.submissions import quarter_of, shift_quarter
from ..quality.quarters import first_of, last_of
from ..residents import streams
from . import part_a, selection
from .discharge_function import Categories, FunctionModel
from .items import Case, Finding
from .specifications import Measure, measures_for, windows

QUARTERS = {"long_stay": 1, "short_stay": 2, "part_a": 4}  # in each sample's target period
BETWEEN_ASSESSMENTS = timedelta(91)  # assumed of those still to come


class Outcome(NamedTuple):
    measure: Measure
    case: Case
    excluded: str = ""  # the manual's number for the exclusion, and why
    findings: Sequence[Finding] = ()  # what puts the resident in the numerator
    is_sure: bool = True
    detail: str = ""

    def covariates(self) -> dict[str, int]:
        return {name: test.number(self.case) for name, test in self.measure.covariates.items()}


class Quarter:
    """The measures as they are specified for a quarter."""

    def __init__(self, name: str, categories: Categories | None = None) -> None:
        self.name, self.last = name, last_of(name)
        self.firsts = {
            sample: first_of(shift_quarter(name, 1 - n)) for sample, n in QUARTERS.items()
        }
        self.measures = measures_for(name, self.last)
        self.windows = windows()
        self.function = FunctionModel(self.last, categories or {})

    def items(self) -> list[str]:
        """To be read from the records."""
        tested = {item for measure in self.measures.values() for item in measure.items()}
        return sorted({*streams.ITEMS, *part_a.ITEMS, *self.function.items(), *tested})

    def outcomes(self, records: Iterable[Record]) -> Iterator[Outcome]:
        """Of one resident of one home."""
        return self.outcomes_of(streams.in_order(records))

    def outcomes_of(self, stream: Sequence[streams.Dated]) -> Iterator[Outcome]:
        for sample, case in self.cases(stream):
            for measure in self.measures.values():
                if measure.sample == sample:
                    yield self._outcome(measure, case)

    def cases(self, stream: Sequence[streams.Dated]) -> Iterator[tuple[str, Case]]:
        if episode := streams.latest_episode(stream, self.last):
            for sample, select in _SELECTIONS.items():
                if case := select(episode, self.firsts[sample], self.windows):
                    yield sample, case
        for case in part_a.part_a_stays(stream, self.firsts["part_a"], self.last):
            yield "part_a", case

    def _outcome(self, measure: Measure, case: Case) -> Outcome:
        for test in measure.exclusions:
            if not test.unless_counted and test.of(case):
                return Outcome(measure, case, test.why)
        if not measure.numerator:
            score, expected, is_sure, finding = self.function.score(case)
            findings = [finding] if score >= expected else []
            detail = f"score {score}, expected {expected:.2f}"
            return Outcome(measure, case, "", findings, is_sure, detail)
        if (found := measure.numerator.of(case)) and isinstance(found, list):
            return Outcome(measure, case, "", found)
        spared = (test for test in measure.exclusions if test.unless_counted)
        return Outcome(measure, case, next((test.why for test in spared if test.of(case)), ""))

    def drops_out(self, outcome: Outcome) -> str:
        """The first quarter whose numerator is without this finding, if nothing new happens."""
        measure, case = outcome.measure, outcome.case
        if case.end:
            return shift_quarter(quarter_of(case.end), QUARTERS[measure.sample])
        if measure.sample == "short_stay":
            return quarter_of(self.last + timedelta(self.windows.long_stay - case.days))
        quarter = shift_quarter(self.name, 1)
        if measure.numerator and "scan" in measure.numerator.on:
            day, found = case.selected["target"][0].day, outcome.findings[-1].assessment.day
            while (day - found).days <= self.windows.look_back:
                day += BETWEEN_ASSESSMENTS
            return max(quarter, quarter_of(day))
        return quarter


_SELECTIONS = {"long_stay": selection.long_stay, "short_stay": selection.short_stay}
Residents = Mapping[str, Sequence[Record]]  # of one home
