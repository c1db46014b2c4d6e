"""The releases that a ledger lacks, fetched one at a time and oldest first."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from ....events.errors import Refused, some
from ....events.months import Month, month_of, span
from ....events.readers.batch import Batch, gather
from ....events.readers.release.dating import by_month
from ....events.readers.release.release import Release
from ..download import Downloader
from ..ingest import Plan
from .archive import Zip, listed, within
from .holdings import Holdings


class Fetcher:
    """Carry out each of `plans` before asking for the next, which depends on the ledger."""

    def __init__(self, web: Downloader, ledger: Path, states: tuple[str, ...]) -> None:
        self._web, self._ledger, self._states = web, ledger, states
        self.warnings: list[str] = []
        self.months: set[Month] = set()  # that were asked for, and that the archive has
        self._zips = listed(web, self.warnings)
        self._opened: tuple[Zip, Batch, list[Release]] | None = None
        self._fetched: set[Zip] = set()  # in this run, so perhaps newer than the ledger's

    def plans(self, first: Month | None, last: Month | None) -> Iterator[Plan]:
        first = first or last or self._latest()
        last = last or max(first, self._zips[-1].day[:7])
        for found in within(self._zips, first, last):
            held = Holdings(self._ledger, self._states)
            if month := self._known(found, held, first, last):
                self.months.update([month] if first <= month <= last else [])
                continue
            batch, releases = self._open(found)
            for release in (r for r in releases if first <= r.month <= last):
                self.months.add(release.month)
                if not held.has_files(release):
                    yield Plan(batch, [self._with_later_issues(release, found, held)])
                    batch = Batch()  # what was skipped in the zip is told once
        self._account(first, last)

    def forget_last(self) -> None:
        """A zip that was refused may have been damaged on its way, so it is not kept."""
        if self._opened:
            self._web.forget(self._opened[0].url)

    def _latest(self) -> Month:
        """The month in the newest zip. That may have one table only, and an older zip the rest."""
        newest, held = self._zips[-1], Holdings(self._ledger, self._states)
        return self._known(newest, held, "", "9999") or self._open(newest)[1][-1].month

    def _known(self, found: Zip, held: Holdings, first: Month, last: Month) -> Month | None:
        """The month of a zip that need not be downloaded."""
        if found.yearly or found in self._fetched:
            return None
        if month := held.month_of(found.name):
            if not first <= month <= last:
                return month
            if held.has_zip(found.name):
                return None if self._web.has_changed(found.url) else month
        month = found.day[:7]
        only = Counter(other.day[:7] for other in self._zips)[month] == 1
        return month if only and held.has_nation(month) else None

    def _open(self, found: Zip) -> tuple[Batch, list[Release]]:
        """Only CMS's tables are taken from a download: never events, nor rules."""
        if self._opened and self._opened[0] == found:
            return self._opened[1:]
        self._opened, path = None, self._web.file(found.url)
        self._fetched.add(found)
        with self._unreadable(found, path):
            batch = gather([path])
            parts = [part._replace(states=self._states) for part in batch.parts]
            releases = [Release(*month) for month in by_month(parts, None).items()]
            if not releases:
                raise Refused("it holds none of CMS's tables")
            if releases[-1].month > month_of(date.today()):
                raise Refused(f"its release of {releases[-1].month} is in the future")
        for source in (*(part.table.source for part in parts), *(f.source for f in batch.others)):
            source.name = source.name.removeprefix(f"{path.parent.as_posix()}/")  # for messages
        batch.pass_over(batch.others)
        if batch.drafts or batch.problems or batch.exports:
            batch.warnings.append(f"{found.name} holds events or rules, which are not read.")
        self._opened = (found, Batch(skipped=batch.skipped, warnings=batch.warnings), releases)
        return self._opened[1:]

    def _with_later_issues(self, release: Release, found: Zip, held: Holdings) -> Release:
        """What is ingested last counts, so an earlier issue must not come in alone."""
        later = [z for z in self._zips if z > found and held.month_of(z.name) == release.month]
        issues = [r for z in later for r in self._open(z)[1] if r.month == release.month]
        return release._replace(parts=[part for r in (release, *issues) for part in r.parts])

    @contextmanager
    def _unreadable(self, found: Zip, path: Path) -> Iterator[None]:
        try:
            yield
        except Refused as error:
            self._web.forget(found.url)
            cause = str(error).partition("\n")[0].replace(path.as_posix(), path.name)
            url = self._web.locate(found.url)
            raise self._web.refusal(f"this is no release that can be read ({cause})", url) from None

    def _account(self, first: Month, last: Month) -> None:
        oldest, newest = self._zips[0].day, self._zips[-1].day
        if not self.months:
            asked = first if first == last else f"{first} to {last}"
            cause = f"no release of {asked} is in the list, which runs from {oldest} to {newest}"
            raise self._web.refusal(cause)
        if first < min(self.months):
            self.warnings.append(f"The first release there from {first} on is {min(self.months)}.")
        months = span(min(self.months), max(self.months))
        if gaps := [month for month in months if month not in self.months]:
            self.warnings.append(f"The archive has no release of {some(gaps, 12)}.")
