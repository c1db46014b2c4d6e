"""MDS records, stays and claims to homes' totals. Nothing about a resident goes further."""

from collections.abc import Sequence
from datetime import date

from ....events.base import Draft, Origin
from ....events.errors import Refused
from ....events.progress import Progress
from ....events.readers.sources import joint_digest
from ....events.readers.tables import Table
from ....events.readers.vbp.assessments import Assessment, read_assessments
from ....events.readers.vbp.claims import Extract, read_extract
from ....events.readers.vbp.layouts import layout_of
from ....events.vbp import Totals, Year
from ....projections.causes import listing
from ....projections.residents.risk import Adjuster
from ....projections.vbp.facts import State
from ....projections.vbp.residents.avoidable import hospitalizations
from ....projections.vbp.residents.episodes import care_of
from ....projections.vbp.residents.mds import mds_rates
from ....projections.vbp.residents.spending import expenditures
from ....projections.vbp.rules import Rules


def resident_drafts(
    tables: Sequence[Table],
    states: Sequence[State],
    numbers: Sequence[int],
    rules: Rules,
    adjust: bool,
    notes: list[str],
    progress: Progress,
) -> list[Draft]:
    mds = [table for table in tables if layout_of(table) == "mds"]
    assessments = [each for table in mds for each in read_assessments(table, notes)]
    claims = [table for table in tables if table not in mds]
    extract = read_extract(claims, progress) if claims else None
    named = {each.ccn for each in assessments} | set(extract.stays["ccn"] if extract else ())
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
            found = _measured(homes, year, assessments, extract, rules, adjuster)
            if not found:
                raise Refused(f"the files have no residents of {state.code} in {year.name}")
            if adjust and len(homes) < len(state.group("demonstration")):
                adjuster.notes.append("Risk is relative to these homes alone; give all together.")
            totals += sorted(found, key=lambda each: each.ccn)
            notes += [f"{state.code}, {year.name}: {note}" for note in adjuster.notes]
    if not totals:
        raise Refused("the files have no residents of an enrolled home")
    names = listing(sorted({table.source.basename for table in tables}), 3)
    origin = Origin(names, joint_digest({table.source.digest for table in tables}))
    return [Draft(each, origin) for each in totals]


def _measured(
    homes: set[str],
    year: Year,
    assessments: Sequence[Assessment],
    extract: Extract | None,
    rules: Rules,
    adjuster: Adjuster,
) -> list[Totals]:
    if year.last > date.today():
        raise Refused(f"{year.name} runs until {year.last}; it is measured once it has ended")
    own = [each for each in assessments if each.ccn in homes]
    found: list[Totals] = [*mds_rates(own, year, rules.mds, adjuster)]
    if extract:
        needed = set(range(year.first.year, year.last.year + 1))
        if absent := needed - set(extract.beneficiaries["year"]):
            raise Refused(f"{year.name} needs the beneficiary file of {min(absent)}")
        care = care_of(extract, homes, year, rules.episodes)
        found += hospitalizations(extract, care, own, year, rules, adjuster)
        found += expenditures(extract, care, year, rules, adjuster)
    return found
