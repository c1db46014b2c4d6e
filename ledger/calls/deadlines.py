"""What is due, and when."""

from datetime import date
from typing import TYPE_CHECKING

from ...events.appeals import MOST_IDR_DAYS
from ...events.errors import Refused
from ..questions.names import find_home
from ..store import file as store
from ..store.log import Log
from .base import Calls

if TYPE_CHECKING:
    from ...projections.appeals.deadlines import Deadline


class DeadlineCalls(Calls):
    def deadlines(
        self,
        home: str | None = None,
        *,
        all: bool = False,
        idr_days: int | None = None,
        today: date | None = None,
    ) -> list["Deadline"]:
        """The open deadlines, soonest first; with `all`, also those closed or passed."""
        if idr_days is not None and not 1 <= idr_days <= MOST_IDR_DAYS:
            raise Refused(f"the days for IDR are from 1 to {MOST_IDR_DAYS}")
        with store.reading(self.path) as db:
            log = Log(db)
            ccns = {row.ccn or "" for row in log.rows("type = 'notice'")}
            if home is not None:
                ccns &= {find_home(log, home)}
            homes = log.by_home(ccns)
        if not homes:
            return []
        from ...projections.appeals.deadlines import deadlines

        found = [
            deadline
            for ccn, entries in homes.items()
            for deadline in deadlines(ccn, entries, today or date.today(), idr_days)
            if all or deadline.status == "open"
        ]
        return sorted(found, key=lambda deadline: (deadline.due, deadline.ccn, deadline.step))
