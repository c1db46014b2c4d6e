"""Everything named in one ingest, sorted by what it is."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from attrs import Factory, define

from ..base import Draft
from ..errors import Problem
from . import event_files, text
from .edition_files import is_edition, read_edition
from .event_sheets import is_event_sheet, read_sheet
from .formats import Format, format_of, is_api_page, open_tables
from .release.layouts import Part, is_unused, layout_of
from .sources import Source, StrPath, find_sources
from .tables import Table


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
    skipped: list[str] = Factory(list)
    recognised: set[str] = Factory(set)  # the names of the sources that were, in any part

    def add(self, events: event_files.EventFile) -> None:
        self.drafts += events.drafts
        self.problems += events.problems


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
    if is_unused(table):
        batch.skipped.append(table.source.basename)
    elif layout := layout_of(table):
        batch.parts.append(Part(layout, table))
    elif is_event_sheet(table):
        batch.add(read_sheet(table))
    else:
        batch.others.append(Found(table.source, kind, table))
        return False
    return True
