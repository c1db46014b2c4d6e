"""What one release says, home by home."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any, TypeAlias, TypeVar

from attrs import Factory, define

from ...base import Draft, Origin
from ...inspection import Citation, Kind
from ...months import Month, first_day
from ..columns import MAX_PROBLEMS, Columns

Day = TypeVar("Day", bound=date | None)
Citations: TypeAlias = dict[tuple[date, Kind], dict[str, Citation]]


@define
class Listing:
    """One home in one release. A fact that is not a key of `facts` is not covered."""

    facts: dict[str, Any] = Factory(dict)
    # The row that each table has for it; for a survey, by its date and kind.
    where: dict[Any, Origin] = Factory(dict)

    @staticmethod
    def unread(covers: Iterable[str], state: str | None) -> "Listing":
        """Enough to tell what the release implies of other homes."""
        return Listing(dict.fromkeys(covers) | {"state": state})


@define
class Snapshot:
    month: Month
    homes: dict[str, Listing] = Factory(dict)
    shared: list[Draft] = Factory(list)  # averages and cut points
    warnings: list[str] = Factory(list)

    @property
    def day(self) -> date:
        return first_day(self.month)

    def survey_days(self, columns: Columns, name: str, parser: Callable[[str], Day]) -> list[Day]:
        """A column of survey dates. CMS lists a survey weeks after it is held, never before."""
        days, latest = columns.parsed(name, parser), self.day.replace(day=28)
        limit = min(latest, date.today())
        distinct: Sequence[date | None] = days.values
        late = [(code, day) for code, day in enumerate(distinct) if day and day > limit]
        for code, day in late[:MAX_PROBLEMS]:
            when = "later than the release" if day > latest else "in the future"
            columns.fault(days.codes.index(code), f"the survey of {day} is {when}")
        return days.by_row()

    def listing(self, ccn: str) -> Listing:
        if ccn not in self.homes:
            self.homes[ccn] = Listing()
        return self.homes[ccn]
