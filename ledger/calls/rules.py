"""What a release says of the rules."""

from typing import TYPE_CHECKING

from ...events.errors import Refused
from .base import Calls, When

if TYPE_CHECKING:
    from ...projections.fitting.proposal import Fit


TYPED = "type = 'qm_refresh' AND json_extract(body, '$.origin') IS NOT 'release'"


class RuleCalls(Calls):
    def fit_rules(self, month: When = None) -> "Fit":
        """The tables that a month's release implies, as an edition. Nothing is written."""
        from ...projections.fitting.fit import fit

        with self._view(month) as view:
            sheets = [sheet for sheet in view.sheets(None) if sheet.rating.in_release]
            if not sheets:
                raise Refused(f"the ledger has no release of {view.month} to fit the rules to")
            typed = {row.seq for row in view.log.rows(TYPED)}
            edition, until = view.book.edition(view.month), view.book.last_unchanged(view.month)
            return fit(sheets, edition, view.month, until, typed)
