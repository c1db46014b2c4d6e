"""The demonstration's part in `fivestar ingest`, which asks about every file it does not know."""

from collections.abc import Sequence

from ....events.base import Draft
from ....events.readers.batch import Found
from ....events.readers.vbp.layouts import layout_of
from ..kind import Intake


def recognises(found: Found) -> bool:
    return found.table is not None and layout_of(found.table) is not None


def drafts(files: Sequence[Found], intake: Intake) -> list[Draft]:
    from ....projections.vbp.rulebook import load_rules
    from .known import replacing
    from .staffing import staffing_drafts

    tables = [found.table for found in files if found.table]
    for table in tables:
        if layout_of(table) == "mds":
            raise table.refusal("MDS 2.0 records are read by `fivestar vbp measure --year N`")
    totals = staffing_drafts(tables, load_rules(), intake.ccn, intake.warnings)
    return replacing(intake.log, totals, intake.warnings)
