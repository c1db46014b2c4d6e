"""Quality measures from a home's own MDS records, and the star that they foretell."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from ...events.errors import Refused, quoted
from ...events.months import check_quarter
from ...events.progress import Progress, no_progress
from ...projections.quality.quarters import first_of
from ..questions.coming import Coming, coming_quality
from .base import Calls

if TYPE_CHECKING:
    from ...events.readers.sources import StrPath
    from ...projections.measures.rates import Measured, Rate
    from ..intake.ingest import Ingested


class MeasureCalls(Calls):
    def measures(
        self,
        *paths: "StrPath",
        quarter: str,
        ccn: str | None = None,
        coefficients: "StrPath | None" = None,
        hcc: "StrPath | None" = None,
        residents: bool = False,
        progress: Progress = no_progress,
    ) -> "Measured":
        """Each home's measures for a quarter. The ledger is neither read nor written."""
        from ..intake.measures import measure

        name = quarter.upper().replace("-", "").replace(" ", "")
        try:
            check_quarter(name)
            if first_of(name) > date.today():
                raise Refused(f"{name} has not begun")
        except ValueError as error:
            raise Refused(f"{quoted(quarter)}: {error}") from None
        return measure(paths, name, ccn, coefficients, hcc, residents, progress)

    def append_measures(self, rates: Sequence["Rate"], dry_run: bool = False) -> "Ingested":
        """Store homes' totals as previews, each known from when CMS would use its quarter."""
        from ..intake.ingest import Plan
        from ..intake.made import batch_of
        from ..intake.measures import previews

        with self._view(must_exist=False) as view:
            released = view.log.last_release() or ""
            drafts, notes = previews(rates, view.log.homes(), released, date.today())
        result = self._write(Plan(batch_of(drafts)), dry_run)
        return result._replace(warnings=[*notes, *result.warnings])

    def coming_quality(self, home: str) -> list[Coming]:
        """The quality star, and its range, at each coming refresh that has an appended quarter."""
        with self._view(must_exist=False) as view:
            return list(coming_quality(view, view.find(home)))
