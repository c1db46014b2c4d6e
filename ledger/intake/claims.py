"""The claims-based measures from a folder of files. Only homes' rates ever reach the log."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from ...events.base import Draft, Event, Origin
from ...events.errors import Refused
from ...events.facility import Facility
from ...events.quality import QmRefresh
from ...events.readers.claims.folder import read_folder
from ...events.readers.claims.reference import read_reference
from ...events.readers.tables import Progress, no_progress
from ...events.states import state_of
from ...projections.causes import listing, plural
from ...projections.claims.coverage import coverage
from ...projections.claims.results import Adjustment, Result, result
from ...projections.claims.rules import Period, load_rules
from ...projections.claims.study import Study, study

_BASES = {"local_fit": "a local fit", "coefficient_file": "supplied coefficients"}
_DATED = "The refresh is dated {}: CMS shows a period in the first quarter {} months after it."
_LOCAL = (
    "Rates that rest on under {:,} homes count only where CMS gives no value, in a release that is "
    "in the ledger now or is ingested later."
)
_WITHHELD = (
    "Not appended: {} of {}. CMS's values stand, as they compare a home with the nation, and "
    "these rest on a fit or a national rate of only {}. To replace them, give --coefficients "
    "with a national_rate from national data."
)


def read_study(
    folder: Path,
    period: Period,
    reference: Path,
    measures: Collection[str] = (),
    progress: Progress = no_progress,
    strict: bool = False,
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
    return study(extract, tables, period, chosen, rules, strict)


def measure(
    cohorts: Study, adjustment: Adjustment, progress: Progress = no_progress
) -> list[Result]:
    results = []
    for done, tally in enumerate(cohorts.tallies):
        progress(f"Measure {tally.measure.code}", done, len(cohorts.tallies))
        results.append(result(cohorts, tally, adjustment, load_rules()))
    return results


class Refresh(NamedTuple):
    drafts: list[Draft]
    notes: list[str]


def refresh_for(
    cohorts: Study,
    results: Sequence[Result],
    folder: Path,
    known: Collection[str],
    earlier: Iterable[Event],
    day: date | None = None,
) -> Refresh:
    """A QM refresh for each home with an adjusted rate, opening any home that is not `known`.

    `earlier` are the ledger's QM refreshes. The `day` is by default when CMS would show the period.
    """
    rules = load_rules()
    adjusted = [each for each in results if each.model]
    # Too few cases in one user's extract is no reason to blank a value that CMS published.
    rates = [(each, rate) for each in adjusted for rate in each.rates if rate.adjusted is not None]
    if not rates:
        raise Refused(
            "nothing to append: the stars need adjusted rates, and those need MDS assessments, "
            f"claims of the period and a home with {rules.minimum_cases} cases"
        )
    notes = [] if day else [_DATED.format(rules.refresh_day(cohorts.period), rules.lag_months)]
    day = day or rules.refresh_day(cohorts.period)
    published = _published(earlier)
    values: dict[tuple[str, bool], dict[str, Decimal | None]] = {}  # by CCN, and whether local
    withheld: list[tuple[str, int]] = []
    for each, rate in rates:
        few = each.homes if each.homes is not None and each.homes < rules.national_homes else None
        if few is not None and (rate.ccn, rate.measure) in published:
            withheld.append((rate.ccn, few))
        else:
            values.setdefault((rate.ccn, few is not None), {})[rate.measure] = rate.adjusted
    if withheld:
        homes = listing(sorted({ccn for ccn, _ in withheld}), 5)
        among = plural(max(few for _, few in withheld), "home")
        notes.append(_WITHHELD.format(plural(len(withheld), "rate"), homes, among))
    given = ((ccn, code) for (ccn, _), own in values.items() for code in own)
    if later := sorted({key[0] for key in given if published.get(key, day) > day}):
        notes.append(f"CMS's later values stand for {listing(later, 5)}.")
    if any(local for _, local in values):
        notes.append(_LOCAL.format(rules.national_homes))
    note = _provenance(cohorts, adjusted[0])
    new = dict.fromkeys(ccn for ccn, _ in values if ccn not in known)
    events: list[Event] = [Facility(ccn=ccn, date=day, state=state_of(ccn)) for ccn in new]
    for (ccn, local), own in values.items():
        try:
            events.append(QmRefresh(ccn=ccn, date=day, values=own, local=local, note=note))
        except ValueError as error:  # a small home's adjusted rate can pass 100%
            raise Refused(f"{ccn}: {error}; the model fits this home badly") from None
    origin = Origin(folder.as_posix(), cohorts.extract.digest())
    return Refresh([Draft(event, origin) for event in events], notes if events else notes[-1:])


def _published(events: Iterable[Event]) -> dict[tuple[str, str], date]:
    """When CMS last gave a value, by home and measure."""
    found = (e for e in events if isinstance(e, QmRefresh) and e.origin == "release")
    return {
        (event.ccn, code): event.known_on
        for event in sorted(found, key=lambda event: event.known_on)
        for code, value in event.values.items()
        if value is not None
    }


def _provenance(cohorts: Study, result: Result) -> str:
    first, last = cohorts.period
    note = f"From claims of {first} to {last}, adjusted by {_BASES[result.basis]}"
    if result.homes is not None:
        note += f" among {plural(result.homes, 'home')}"
    partial = [each.kind for each in coverage(cohorts, load_rules()) if each.missed]
    return note + (f"; the {listing(partial)} miss some months" if partial else "")
