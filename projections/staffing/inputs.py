"""What a staffing score is made from."""

from typing import TYPE_CHECKING, NamedTuple

from ...events.months import Month
from ...events.staffing import Hours, StaffingHours, Turnover

if TYPE_CHECKING:
    from ...events.submissions import Payroll, Quarter
    from .filings import Filed
    from .turnover import Counts

NO_HOURS = "no staffing hours for this quarter; CMS's ProviderInfo file would supply them"
NO_OSCAR = "these rules rate OSCAR hours, and the ledger has none for this home"


class Counted(NamedTuple):
    """Turnover to a sixth quarter. Without `counts`, the notes say what it lacks."""

    last: "Quarter"
    counts: "Counts | None" = None
    events: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()


class StaffingInputs(NamedTuple):
    """Equal inputs give equal scores, so a home is scored again only when these change."""

    hours: StaffingHours | None = None
    turnover: Turnover | None = None
    national: Hours | None = None
    audit_lifts: Month | None = None
    notes: tuple[str, ...] = ()
    hours_events: tuple[int, ...] = ()
    turnover_events: tuple[int, ...] = ()
    audit_events: tuple[int, ...] = ()
    turnover_from: Month = ""  # if that is of an earlier quarter than the hours
    # The rest is the working from a home's own submissions.
    filed: "Filed | None" = None
    counted: Counted | None = None
    case_mix_from: str = ""
    old_case_mix: bool = False  # an earlier quarter's stands in
    thin_case_mix: bool = False  # many resident days have no group
    old_turnover: bool = False
    uncounted: tuple["Payroll", ...] = ()  # the uploads of a later quarter, which has no census

    @property
    def events(self) -> tuple[int, ...]:
        return self.hours_events + self.turnover_events + self.audit_events

    @property
    def provisional(self) -> bool:
        """Whether the hours are divided by a census that may lack residents."""
        return bool(self.filed and self.filed.provisional)

    @property
    def unbounded(self) -> bool:
        """Whether the adjusted hours are an estimate to which nothing sets limits."""
        return self.old_case_mix or self.thin_case_mix or self.provisional

    @property
    def from_submissions(self) -> bool:
        return bool(self.filed or self.counted or self.uncounted)
