"""Everything named in one ingest, sorted by what it is."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from attrs import Factory, define

from ..base import Draft
from ..errors import Problem, quoted, some
from . import event_files, text
from .edition_files import is_edition, read_edition
from .event_sheets import is_event_sheet, read_sheet
from .formats import Format, buried_json, format_of, is_api_page, open_tables
from .release.dating import unstacked
from .release.layouts import CCN, UNRATED, Part, is_unused, layout_of
from .sources import Source, StrPath, find_sources
from .tables import Table

# What archives and folders hold besides data.
DOCUMENTS = (".pdf", ".doc", ".docx", ".md", "manifest.json", "readme.txt")


class Found(NamedTuple):
    """A file, or one sheet of it, that is neither a release table nor an event file."""

    source: Source
    format: Format
    table: Table | None


@define
class Batch:
    parts: list[Part] = Factory(list)  # tables of CMS's releases
    drafts: list[Draft] = Factory(list)  # the user's events and editions
    problems: list[Problem] = Factory(list)  # of events that could not be read
    exports: list[Source] = Factory(list)  # logs of other ledgers
    others: list[Found] = Factory(list)
    skipped: list[str] = Factory(list)  # files known to be of no use to a rating
    warnings: list[str] = Factory(list)
    recognised: set[str] = Factory(set)  # the names of the sources that were, in any part

    def add(self, events: event_files.EventFile) -> None:
        self.drafts += events.drafts
        self.problems += events.problems

    def pass_over(self, unknown: Iterable[Found]) -> None:
        """Account for the files and sheets that no reader took."""
        for source, _, table in unknown:
            is_document = source.name.lower().endswith(DOCUMENTS)
            if source.name in self.recognised and not (table and table.has(*CCN)):
                continue  # a workbook's sheet of notes
            if not is_document and (problem := buried_json(source)):
                told, word = self.warnings, f"{problem}; the file is not read."
            elif is_document or (not table and source.name.lower().endswith(".txt")):
                told, word = self.skipped, source.basename
            elif table:
                titles = some([quoted(title) for title in table.titles if title], 12)
                told = self.warnings
                word = f"{source.name} is not read: no table that fivestar knows has {titles}."
            else:
                told = self.warnings
                word = f"{source.name} is not read: fivestar finds no table or events in it."
            if word not in told:
                told.append(word)

    def unstack(self) -> "Batch":
        """Look through every table for its months, once one has turned out to hold several."""
        self.parts = [month for part in self.parts for month in unstacked(part)]
        return self


def gather(paths: Iterable[StrPath]) -> Batch:
    batch = Batch()
    for source in find_sources(paths):
        if _sort(source, batch):
            batch.recognised.add(source.name)
    return batch


def _sort(source: Source, batch: Batch) -> bool:
    kind = format_of(source)
    if kind == "json" and re.match(r'\s*\[?\s*\{\s*"seq"\s*:', text.preview(source)):
        batch.exports.append(source)
    elif (
        kind == "json"
        and not is_api_page(source)
        and (source.named or event_files.is_event_json(source))
    ):
        batch.add(event_files.read_json(source))
    elif kind == "text" and is_edition(source):
        batch.drafts.append(read_edition(source))
    elif tables := open_tables(source):
        known = [_sort_table(table, kind, batch) for table in tables]
        return any(known)
    else:
        batch.others.append(Found(source, kind, None))
        return False
    return True


def _sort_table(table: Table, kind: Format, batch: Batch) -> bool:
    layout = layout_of(table)
    if layout in UNRATED and not (table.has(*CCN) and next(table.rows(), None)):
        batch.skipped.append(table.source.basename)  # a few homes may well have no penalty
    elif layout:
        batch.parts.append(Part(layout, table))
    elif is_event_sheet(table):
        batch.add(read_sheet(table, batch.warnings))
    elif is_unused(table):
        batch.skipped.append(table.source.basename)
    else:
        batch.others.append(Found(table.source, kind, table))
        return False
    return True
