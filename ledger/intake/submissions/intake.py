"""The part of an ingest that takes PBJ files, MDS records, census sheets and index tables."""

from collections import defaultdict
from collections.abc import Sequence

from ....events.base import Draft
from ....events.readers.batch import Found
from ....events.readers.submissions.layouts import layout_of
from ..kind import Intake


def recognises(found: Found) -> bool:
    return layout_of(found.source, found.table) is not None


def drafts(files: Sequence[Found], intake: Intake) -> list[Draft]:
    # Imported here, as they bring polars with them.
    from . import gaps, mds, payroll, tables
    from .drafting import Drafting

    sorted_files: dict[str | None, list[Found]] = defaultdict(list)
    for found in files:
        sorted_files[layout_of(found.source, found.table)].append(found)
    drafting = Drafting(intake)
    # A later event replaces an earlier one of its quarter, so the rawest come last.
    for layout, take in (
        ("indexes", tables.take_indexes),
        ("daily", tables.take_daily),
        ("employee_detail", payroll.take_detail),
        ("upload", payroll.take_uploads),
        ("census", tables.take_census),
        ("mds", mds.take_records),
    ):
        if given := sorted_files.get(layout):
            take(given, drafting)
    gaps.check_gaps(drafting)
    payroll.warn_of_lost_keys(drafting)
    return drafting.finished()
