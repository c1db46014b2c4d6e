"""MDS files to quality measures, and a home's totals to a preview for the log."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from ...events.base import Draft, Origin
from ...events.errors import Refused, quoted
from ...events.months import Month, first_day
from ...events.progress import Progress
from ...events.quality import MEASURE_TABLES, QmRefresh, Sample
from ...events.readers import cells, mds_records, text, toml
from ...events.readers.formats import open_table
from ...events.readers.sources import Source, StrPath, find_sources
from ...projections.measures.outcomes import Quarter
from ...projections.measures.rates import Measured, Models, Rate, measure_homes
from ...projections.measures.specifications import Measure
from ...projections.quality.quarters import last_of, scored_in

LARGEST_COEFFICIENT = 20


def measure(
    paths: Sequence[StrPath],
    name: str,
    ccn: str | None,
    coefficients: StrPath | None,
    hcc: StrPath | None,
    residents: bool,
    progress: Progress,
) -> Measured:
    quarter = Quarter(name, _categories(_one(hcc)) if hcc else None)
    models = _models(_one(coefficients), quarter.measures) if coefficients else {}
    homes = mds_records.read_homes(list(find_sources(paths)), quarter.items(), ccn, progress)
    try:
        found = measure_homes(homes.residents, quarter, models, residents)
    except (OverflowError, ZeroDivisionError, ValueError):
        if not coefficients:
            raise
        cause = "these coefficients give an expected rate of 0 or 100%"
        raise Refused(cause, str(coefficients)) from None
    return found._replace(notes=[*homes.notes, *found.notes])


def previews(
    rates: Sequence[Rate], known: Collection[str], released: Month, today: date
) -> tuple[list[Draft], list[str]]:
    """An event for each home and each of CMS's tables, and notes of what is left out."""
    if unknown := sorted({rate.ccn for rate in rates}.difference(known)):
        raise Refused(f"home {unknown[0]} is not in the ledger: first ingest a release with it")
    groups: dict[tuple[str, str, Month], dict[str, tuple[Sample, ...]]] = {}
    notes = []
    for rate in rates:
        table = MEASURE_TABLES[rate.measure]
        month = scored_in(rate.quarter, table)
        value = rate.observed if rate.adjusted is None else rate.adjusted
        if month <= released:
            why = f"CMS has scored {rate.quarter} itself"
        elif value is None:
            why = "it has no rate"
        elif table == "qrp" and rate.basis == "partial":
            why = "it needs twelve months of records, with all its items"
        else:
            sample = Sample(value, rate.denominator, rate.quarter, rate.low, rate.high)
            groups.setdefault((rate.ccn, rate.quarter, month), {})[rate.measure] = (sample,)
            continue
        notes.append(f"{rate.ccn}: {rate.measure} was not appended, as {why}.")
    events = (
        QmRefresh(
            ccn=ccn,
            date=min(last_of(quarter), today),
            known_on=first_day(month),
            quarters=samples,
            preview=True,
            note=f"From the home's own MDS records of {quarter}",
        )
        for (ccn, quarter, month), samples in groups.items()
    )
    # Not the files' names, which may be residents'.
    return [Draft(event, Origin("fivestar measures")) for event in events], notes


def _one(path: StrPath) -> Source:
    if not Path(path).is_file() or len(found := list(find_sources([path]))) != 1:
        raise Refused("give one file that exists", str(path))
    return found[0]


def _categories(source: Source) -> dict[str, set[int]]:
    table = open_table(source)
    at = table.locate({"icd10": "icd10", "hcc": "hcc"}, ["icd10", "hcc"])
    found: dict[str, set[int]] = {}
    for line, row in table.rows():
        try:
            category = cells.count(row[at["hcc"]])
        except ValueError as error:
            raise Refused(f"hcc: {error}", source.name, line) from None
        found.setdefault(row[at["icd10"]].strip().replace(".", "").upper(), set()).add(category)
    return found


def _models(source: Source, measures: Mapping[str, Measure]) -> Models:
    written = text.read_text(source)
    models = toml.parse(written, source.name)
    for code, model in models.items():
        if cause := _fault(measures.get(code), model):
            raise Refused(f"{quoted(code)} {cause}", source.name, toml.line_of(written, code))
    return {code: {k: float(v) for k, v in model.items()} for code, model in models.items()}


def _fault(measure: Measure | None, model: object) -> str | None:
    if not (measure and measure.covariates and isinstance(model, dict)):
        return "is not the table of a risk-adjusted measure, such as [406]"
    names = ["national", "intercept", *measure.covariates]
    for name, value in model.items():
        if name not in names:
            return f"has no {quoted(name)}; it has {', '.join(names)}"
        least, most = (
            (0, 100) if name == "national" else (-LARGEST_COEFFICIENT, LARGEST_COEFFICIENT)
        )
        if type(value) not in (int, Decimal) or not least < float(value) < most:
            return f"needs for {name} a number between {least} and {most}"
    missing = [name for name in names if name not in model and name not in measure.model]
    return f"lacks {', '.join(missing)}" if missing else None
