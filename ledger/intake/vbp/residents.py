"""MDS records, stays and claims to homes' totals. Nothing about a resident goes further."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from ....events.base import Draft, Origin
from ....events.errors import Refused
from ....events.months import month_of, span
from ....events.progress import Progress
from ....events.readers.claims.untidy import TIDY, told
from ....events.readers.sources import Source, joint_digest
from ....events.readers.tables import Table
from ....events.readers.vbp.claims import Extract, read_extract
from ....events.readers.vbp.layouts import layout_of
from ....events.readers.vbp.records import Records, read_records, read_residents
from ....events.vbp import Totals, Year
from ....projections.causes import listing
from ....projections.claims.coverage import Coverage, covered, sentences
from ....projections.residents.risk import Adjuster
from ....projections.residents.stays import RECORD, stays_from_mds
from ....projections.vbp.facts import State
from ....projections.vbp.residents.avoidable import hospitalizations
from ....projections.vbp.residents.covariates import MDS_3_ITEMS, findings_of, zero_notes
from ....projections.vbp.residents.episodes import care_of
from ....projections.vbp.residents.mds import mds_rates
from ....projections.vbp.residents.mds_3 import SPECIFIED_FROM, mds_3_rates, quarters_of
from ....projections.vbp.residents.spending import INPATIENT, expenditures
from ....projections.vbp.rules import Rules


def resident_drafts(
    tables: Sequence[Table],
    mds_3: Sequence[Source],
    states: Sequence[State],
    numbers: Sequence[int],
    rules: Rules,
    adjust: bool,
    strict: bool,
    notes: list[str],
    progress: Progress,
) -> list[Draft]:
    mds_2 = [table for table in tables if layout_of(table) == "mds"]
    claims = [table for table in tables if table not in mds_2]
    extract = read_extract(claims, progress) if claims else None
    people = extract.beneficiaries if extract else None
    records = read_records(mds_2, mds_3, MDS_3_ITEMS, people, notes, progress)
    untidy = [TIDY, *(form.untidy for form in records.forms)]
    if extract:
        extract = _with_stays(extract, records, untidy)
        notes += zero_notes(extract, rules.diagnoses)
    notes += told(pl.concat(untidy), strict)
    named = {each.ccn for each in records.assessments}
    named |= set(extract.stays["ccn"] if extract else ())
    years = (state.year(number) for state in states for number in numbers if mds_3)
    items = {item for year in years for quarter in quarters_of(year) for item in quarter.items()}
    if records.mds_3 is not None:
        named |= set(records.mds_3["ccn"])
    later = read_residents(mds_3, items) if items else {}
    if others := named - {home.ccn for state in states for home in state.homes}:
        notes.append(f"Passed over, as they are in neither group: {listing(sorted(others), 5)}.")
    if extract and extract.charges is None:
        notes.append("No claim file has amounts (CLM_PMT_AMT), so there are no expenditures.")

    totals: list[Totals] = []
    for state in states:
        homes = named & {home.ccn for home in state.homes}
        for done, number in enumerate(numbers if homes else ()):
            year = state.year(number)
            progress(f"Measuring {state.code}", done, len(numbers))
            adjuster = Adjuster(rules.risk.fewest_cases, adjust)
            found = _measured(homes, year, records, extract, rules, adjuster)
            if mds_3 and quarters_of(year):
                found += mds_3_rates(
                    {c: later[c] for c in sorted(homes & {*later})}, year, adjuster
                )
            elif mds_3:
                adjuster.notes.append(f"MDS 3.0 gives outcomes only from {SPECIFIED_FROM}.")
            if not found:
                cause = f"the files have no residents of {state.code} in {year.name}"
                raise Refused(". ".join([cause, *adjuster.notes[-1:] * bool(mds_3)]).rstrip("."))
            if adjust and len(homes) < len(state.group("demonstration")):
                adjuster.notes.append("Risk is relative to these homes alone; give all together.")
            totals += sorted(found, key=lambda each: each.ccn)
            notes += [f"{state.code}, {year.name}: {note}" for note in adjuster.notes]
    if not totals:
        raise Refused("the files have no residents of an enrolled home")
    sources = [*(table.source for table in tables), *mds_3]
    names = listing(sorted({source.basename for source in sources}), 3)
    origin = Origin(names, joint_digest({source.digest for source in sources}))
    return [Draft(each, origin) for each in totals]


def _with_stays(extract: Extract, records: Records, untidy: list[pl.DataFrame]) -> Extract:
    """Section 3.2.2: with no file of stays, MDS records give them."""
    if extract.stays.height:
        return extract
    if not any(form.show_stays for form in records.forms):
        raise Refused("stays.csv is missing, and no MDS record gives a day of entry and discharge")
    derived = stays_from_mds(pl.concat(form.records.select(RECORD) for form in records.forms))
    untidy.append(derived.untidy)
    return extract._replace(stays=derived.stays)


def _measured(
    homes: set[str],
    year: Year,
    records: Records,
    extract: Extract | None,
    rules: Rules,
    adjuster: Adjuster,
) -> list[Totals]:
    if year.last > date.today():
        raise Refused(f"{year.name} runs until {year.last}; it is measured once it has ended")
    own = [each for each in records.assessments if each.ccn in homes]
    found: list[Totals] = [*mds_rates(own, year, rules.mds, adjuster)]
    if extract:
        needed = set(range(year.first.year, year.last.year + 1))
        if absent := needed - set(extract.beneficiaries["year"]):
            raise Refused(f"{year.name} needs the beneficiary file of {min(absent)}")
        adjuster.notes.extend(sentences(_coverage(extract, year, rules)))
        care = care_of(extract, homes, year, rules.episodes)
        found += hospitalizations(
            extract, care, findings_of(records.assessments, records.mds_3), year, rules, adjuster
        )
        found += expenditures(extract, care, year, rules, adjuster)
    return found


def _coverage(extract: Extract, year: Year, rules: Rules) -> list[Coverage]:
    """A home whose claims are missing would seem to have spared both hospital and money."""
    kinds = {"inpatient claims": extract.inpatient.claims}
    for number in rules.pool.claim_types:
        if extract.charges is not None and number != INPATIENT:
            own = extract.charges.filter(claim_type=number)
            kinds |= {f"claims of type {number}": own} if own.height else {}
    months = span(month_of(year.first), month_of(year.last))
    return [covered(kind, claims, months) for kind, claims in kinds.items()]
