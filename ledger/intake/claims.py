"""The claims-based measures from a folder of files. Only homes' rates ever reach the log."""

from collections.abc import Collection, Sequence
from datetime import date
from pathlib import Path

from ...events.base import Draft, Event, Origin
from ...events.errors import Refused
from ...events.facility import Facility
from ...events.quality import QmRefresh
from ...events.readers.claims.folder import read_folder
from ...events.readers.claims.reference import read_reference
from ...events.readers.tables import Progress, no_progress
from ...events.states import state_of
from ...projections.claims.rates import Rate
from ...projections.claims.results import Adjustment, Result, result
from ...projections.claims.rules import Period, load_rules
from ...projections.claims.study import Study, study

_BASES = {"local_fit": "a local fit", "coefficient_file": "supplied coefficients"}


def read_study(
    folder: Path,
    period: Period,
    reference: Path,
    measures: Collection[str] = (),
    progress: Progress = no_progress,
) -> Study:
    """Read the files and build the cohorts of these measures, or of all four."""
    rules = load_rules()
    tables = read_reference(reference)
    chosen = [measure for code, measure in rules.measures.items() if code in (measures or [code])]
    tells_planned = not all(measure.absorbed_by_planned for measure in chosen)
    extract = read_folder(
        folder, rules.mds_items, rules.diagnosis_fields, reference, progress, tells_planned
    )
    progress("Building cohorts", 0, 1)
    return study(extract, tables, period, chosen, rules)


def measure(
    cohorts: Study, adjustment: Adjustment, progress: Progress = no_progress
) -> list[Result]:
    results = []
    for done, tally in enumerate(cohorts.tallies):
        progress(f"Measure {tally.measure.code}", done, len(cohorts.tallies))
        results.append(result(cohorts, tally, adjustment, load_rules()))
    return results


def refresh_drafts(
    cohorts: Study, results: Sequence[Result], folder: Path, known: Collection[str], day: date
) -> list[Draft]:
    """A QM refresh for each home with an adjusted rate, opening any home that is not `known`."""
    adjusted = [each for each in results if each.model]
    by_home: dict[str, list[Rate]] = {}
    for rate in (rate for each in adjusted for rate in each.rates):
        by_home.setdefault(rate.ccn, []).append(rate)
    events: list[Event] = []
    for ccn, rates in by_home.items():
        # Too few cases in one user's extract is no reason to blank a value that CMS published.
        if values := {rate.measure: rate.adjusted for rate in rates if rate.adjusted is not None}:
            if ccn not in known:
                events.append(Facility(ccn=ccn, date=day, state=state_of(ccn)))
            first, last = cohorts.period
            note = f"From claims of {first} to {last}, adjusted by {_BASES[adjusted[0].basis]}"
            try:
                events.append(QmRefresh(ccn=ccn, date=day, values=dict(values), note=note))
            except ValueError as error:  # a small home's adjusted rate can pass 100%
                raise Refused(f"{ccn}: {error}; the model fits this home badly") from None
    if not events:
        raise Refused(
            "nothing to append: the stars need adjusted rates, and those need MDS assessments "
            f"and a home with {load_rules().minimum_cases} cases"
        )
    origin = Origin(folder.as_posix(), cohorts.extract.digest())
    return [Draft(event, origin) for event in events]
