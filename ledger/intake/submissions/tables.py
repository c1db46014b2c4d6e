"""CMS's daily file, census sheets and index tables, as events."""

from collections.abc import Iterator, Sequence
from datetime import date

from ....events.base import Origin
from ....events.editions import OwnEdition
from ....events.errors import Problem, Refused
from ....events.months import first_day, month_of
from ....events.readers.batch import Found
from ....events.readers.submissions.daily import read_census, read_daily
from ....events.readers.submissions.indexes import read_indexes
from ....events.readers.tables import Table
from ....events.submissions import Census, PbjQuarter, days_of
from ....projections.rules.export import literal
from .drafting import Drafting


def take_daily(files: Sequence[Found], drafting: Drafting) -> None:
    def left_out(ccn: str, problem: Problem) -> None:
        drafting.warn(f"{problem}. All the rows of home {ccn} in this file are left out.")

    for table in tables_of(files):
        quarters = read_daily(table, drafting.ccn, drafting.progress, left_out)
        file, digest = table.source.basename, table.source.digest
        for ccn, quarter, line, name, all_days, weekends, idle, census in quarters:
            drafting.names[ccn] = name
            event = PbjQuarter(
                **drafting.dated(ccn, quarter),
                all_days=all_days,
                weekends=weekends,
                days_without_rn=idle,
                census=census,
            )
            drafting.add(event, Origin(file, digest, line))


def take_census(files: Sequence[Found], drafting: Drafting) -> None:
    for table in tables_of(files):
        for ccn, quarter, line, residents in read_census(table, drafting.ccn, drafting.progress):
            event = Census(ccn=ccn, date=days_of(quarter)[-1], quarter=quarter, residents=residents)
            drafting.add(event, Origin(table.source.basename, table.source.digest, line))


def take_indexes(files: Sequence[Found], drafting: Drafting) -> None:
    """The indexes are rule figures, so they enter the log as an edition of the user's."""
    edition = drafting.book.edition(month_of(date.today()))
    for table in tables_of(files):
        source = table.source
        if edition.submissions.case_mix != "pdpm":
            raise Refused("today's rules have no use for PDPM indexes", source.name)
        indexes = read_indexes(table, edition.submissions.nursing_groups)
        first = edition.rules["submissions.case_mix"].since
        rule = literal(dict(sorted(indexes.items())))
        toml = f'[edition]\nfrom = "{first}"\n\n[submissions]\nnursing_indexes = {rule}\n'
        event = OwnEdition(date=first_day(first), name="PDPM indexes", first=first, toml=toml)
        drafting.add(event, Origin(source.basename, source.digest, table.header_line))


def tables_of(files: Sequence[Found]) -> Iterator[Table]:
    return (found.table for found in files if found.table)
