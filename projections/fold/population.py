"""Figures that the method of 2008 takes from all homes at once."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from ...events.months import Month, quarter_start
from ...events.staffing import Hours
from ...events.states import NATION
from ..arithmetic import percentile
from ..facts.context import Population
from ..facts.record import Record
from ..quality.readings import read
from ..rules import Edition
from ..rules.schema import STAYS
from ..staffing.levels import exclusion


def survey_population(
    records: Sequence[Record], month: Month, edition: Edition, earlier: Population | None
) -> Population:
    rules = edition.quality
    values: dict[str, dict[str, list[Decimal]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        for stay in STAYS:
            for name in rules.names(stay):
                reading = read(record.quality.sources, name, stay, rules)
                if reading and reading.adequate and reading.value is not None:
                    values[record.state][name].append(reading.value)
                    values[NATION][name].append(reading.value)
    averages = {
        state: {name: _mean(found) for name, found in measures.items()}
        for state, measures in values.items()
    }
    quintiles = earlier.quintiles if earlier else {}
    if rules.resets_quintiles and month == quarter_start(month):
        quintiles = {record.state: {} for record in records}
        for name, measure in rules.measures.items():
            bands = len(measure.points.rows)
            for state in quintiles if measure.states else ():
                pools = (values[state][name], values[NATION][name])
                if pool := next((p for p in pools if len(p) >= rules.state_minimum_homes), None):
                    pool.sort()
                    limits = (percentile(pool, Fraction(n, bands)) / 100 for n in range(1, bands))
                    quintiles[state][name] = tuple(map(measure.points.rounded, limits))
    return Population(_national_hours(records, edition), averages, quintiles)


def _national_hours(records: Sequence[Record], edition: Edition) -> Hours | None:
    sound = [
        oscar.event.reported
        for record in records
        if (oscar := record.staffing.oscar)
        and not oscar.event.unreliable
        and not exclusion(oscar.event.reported, edition.staffing.exclusions)
    ]
    if not sound:
        return None
    rn = _mean([hours.rn for hours in sound if hours.rn is not None])
    return Hours(rn, _mean([hours.total for hours in sound if hours.total is not None]))


def _mean(values: list[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)
