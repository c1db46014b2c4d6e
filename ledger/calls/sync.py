"""The one call that downloads releases."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...events.errors import Refused, some
from ...events.months import Month
from ...events.progress import Progress, no_progress
from ...events.readers import cells
from .base import Calls, When, month_from

if TYPE_CHECKING:
    from ..intake.ingest import Ingested, Plan

SOURCE = "https://data.cms.gov"


class Synced(NamedTuple):
    ingests: list["Ingested"]  # one a transaction, oldest first
    had: list[Month]  # releases that the ledger had already
    warnings: list[str]


class SyncCalls(Calls):
    def sync(
        self,
        first: When = None,
        last: When = None,
        *,
        states: Iterable[str] = (),
        pbj: str | None = None,
        source: str = SOURCE,
        progress: Progress = no_progress,
        finished: Callable[["Ingested"], object] | None = None,
    ) -> Synced:
        """Download and ingest the releases that the ledger lacks: the latest, or these months'.

        With `pbj`, a CCN, get that home's daily hours instead. Each month or quarter is a
        transaction, which `finished` is told of, and which stays if a later one is refused.
        """
        from tempfile import TemporaryDirectory

        from ...events.readers.batch import gather
        from ..intake.download import Downloader
        from ..intake.ingest import plan
        from ..intake.sync import archive
        from ..intake.sync import pbj as daily
        from ..intake.sync.releases import Fetcher

        start, end = month_from(first), month_from(last)
        try:
            named = [states] if isinstance(states, str) else states
            codes, ccn = tuple(sorted(set(map(cells.state, named)))), pbj and cells.ccn(pbj)
        except ValueError as error:
            raise Refused(str(error)) from None
        if start and end and start > end:
            raise Refused(f"the first month, {start}, is after the last, {end}")
        if ccn and codes:
            raise Refused("one home's PBJ rows and some states' releases are two syncs")
        ingests: list[Ingested] = []

        def carry_out(each: "Plan") -> None:
            ingests.append(self._write(each, progress=progress))
            if finished:
                finished(ingests[-1])

        with Downloader(source, daily.BY_HAND if ccn else archive.BY_HAND, progress) as web:
            if ccn:
                warnings: list[str] = []
                with TemporaryDirectory() as folder:
                    for file in daily.daily_files(web, ccn, (start, end), Path(folder), warnings):
                        carry_out(plan(gather([file]), None))
                return Synced(ingests, [], warnings)
            fetcher = Fetcher(web, self.path, codes)
            for each in fetcher.plans(start, end):
                try:
                    carry_out(each)
                except Refused:
                    fetcher.forget_last()
                    raise
        outcomes = [outcome for done in ingests for outcome in done.releases]
        empty = sorted({outcome.month for outcome in outcomes if outcome.homes == 0})
        if empty and codes:
            fetcher.warnings.append(f"No home of {some(codes, 9)} is listed in {some(empty, 9)}.")
        had = fetcher.months - {outcome.month for outcome in outcomes if outcome.events} - {*empty}
        return Synced(ingests, sorted(had), fetcher.warnings)
