"""One kind of stay: each measure's points, imputed where CMS imputes."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ...events.quality import MEASURE_TABLES
from ..causes import plural
from ..rules.schema import Measure, QualityRules, Stay
from .inputs import QualityInputs
from .readings import Reading, read

FILES = {"mds": "QualityMsr_MDS", "claims": "QualityMsr_Claims", "qrp": "the SNF QRP file"}
PREVIEWED = "with the home's own MDS records"


class QualityLine(NamedTuple):
    measure: str
    value: Decimal | None  # as scored: a proportion, or a rate per 1,000 days
    points: int | None  # None if the measure is left out
    low: int  # the points possible, where the value is a guess
    high: int
    event: int | None
    why: str = ""


class StayLines(NamedTuple):
    lines: Sequence[QualityLine] = ()  # none if the stay cannot be scored
    missing: tuple[str, ...] = ()  # what would supply the values that the ledger lacks


def stay_lines(stay: Stay, inputs: QualityInputs, rules: QualityRules) -> StayLines:
    if lines := _all_published(stay, inputs, rules):
        return StayLines(lines)
    readings = {name: read(inputs.sources, name, stay, rules) for name in rules.names(stay)}
    absent = [name for name, reading in readings.items() if reading is None]
    adequate = sum(1 for reading in readings.values() if reading and reading.adequate)
    if absent and not _absence_is_a_fact(absent, readings, inputs, rules):
        if adequate + len(absent) < rules.minimum_measures[stay]:
            return StayLines()
        return StayLines(missing=tuple(dict.fromkeys(_supplier(rules, name) for name in absent)))
    if adequate < rules.minimum_measures[stay]:
        return StayLines()
    return StayLines([_line(name, stay, found, inputs, rules) for name, found in readings.items()])


def _all_published(stay: Stay, inputs: QualityInputs, rules: QualityRules) -> list[QualityLine]:
    """The usual case: each measure has one final value. Otherwise no lines."""
    if inputs.sanction:
        return []
    lines, sources = [], inputs.sources
    for name, measure, code in _sole_codes(stay, rules, tuple(sources)):
        seq, event = sources[code]
        if event.quarters or (published := event.values[code]) is None:
            return []
        value, points = _points(name, measure, published, inputs)
        lines.append(QualityLine(name, value, points, points, points, seq))
    return lines


@cache
def _sole_codes(
    stay: Stay, rules: QualityRules, given: tuple[str, ...]
) -> list[tuple[str, Measure, str]]:
    """Each measure with the code that its value comes under; none, unless each has just one."""
    found = []
    for name in rules.names(stay):
        measure = rules.measures[name]
        if len(codes := {name, *measure.codes}.intersection(given)) != 1:
            return []
        found.append((name, measure, codes.pop()))
    return found


def _absence_is_a_fact(
    absent: list[str],
    readings: dict[str, Reading | None],
    inputs: QualityInputs,
    rules: QualityRules,
) -> bool:
    """Whether measures left out of the user's own events mean that the home has no cases."""
    if rules.method == "quintiles":
        return any(name in inputs.sources for name in rules.measures)
    typed = all(entry.event.origin == "user" for entry in inputs.sources.values())
    return bool(inputs.sources) and typed and len(absent) == len(readings)


def _supplier(rules: QualityRules, name: str) -> str:
    codes = [code for code in rules.measures[name].codes if code in MEASURE_TABLES]
    return FILES[MEASURE_TABLES[codes[0]]] if codes else "a qm_refresh event"


def _line(
    name: str, stay: Stay, reading: Reading | None, inputs: QualityInputs, rules: QualityRules
) -> QualityLine:
    measure, sanction = rules.measures[name], inputs.sanction
    bands = measure.points
    if sanction and rules.audit and name == rules.audit.measure:
        why = "minimum points after the audit"
        return QualityLine(name, None, bands.least, bands.least, bands.least, sanction.event, why)
    if reading and reading.adequate and reading.value is not None:
        value, points = _points(name, measure, reading.value, inputs)
        if reading.bounds:
            low, high = sorted(_points(name, measure, end, inputs)[1] for end in reading.bounds)
            return QualityLine(name, value, points, low, high, reading.event, PREVIEWED)
        return QualityLine(name, value, points, points, points, reading.event)

    event = reading.event if reading else None
    found = (inputs.averages.get(code) for code in (name, *reversed(measure.codes)))
    average = next((value for value in found if value is not None), None)
    if rules.method == "quintiles":
        if average is None:
            return QualityLine(name, None, None, 0, 0, event, "no state average to impute")
        value, points = _points(name, measure, average, inputs)
        return QualityLine(name, value, points, points, points, event, "the state average")

    if average is None:
        middle = sorted(row.award for row in bands.rows)[len(bands.rows) // 2]
        why = "too few cases, and no state average: the middle band is assumed"
        return QualityLine(name, None, middle, bands.least, bands.most, event, why)
    if reading is None or reading.cases is None:
        value, points = _points(name, measure, average, inputs)
        why = "too few cases to publish: the state average is assumed"
        return QualityLine(name, value, points, bands.least, bands.most, event, why)
    needed, cases = rules.minimum_cases[stay], reading.cases
    imputed = ((reading.value or 0) * cases + average * (needed - cases)) / needed
    value, points = _points(name, measure, imputed, inputs)
    why = f"{plural(cases, 'case')}, and {needed - cases} at the state average"
    return QualityLine(name, value, points, points, points, event, why)


def _points(
    name: str, measure: Measure, published: Decimal, inputs: QualityInputs
) -> tuple[Decimal, int]:
    bands = measure.points
    value = measure.as_scored(published)
    if measure.states and (
        limits := inputs.quintiles.get(name) or measure.states.get(inputs.state)
    ):
        return value, bands.rows[bisect_left(limits, value)].award
    return value, bands.award(value)
