"""The XML that a home uploads to PBJ: its hours, or links between its workers' IDs."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Any, NamedTuple, TypeVar
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from ...errors import Problem, Refused, quoted
from ...submissions import Quarter, days_of, shift_quarter
from .. import cells, text
from ..sources import Source
from ..tables import Row, Sheet, Table
from .edits import EDITS, fatal_edits
from .layouts import SHIFT
from .shifts import worker_id

T = TypeVar("T")

MAX_SIZE = 2**27  # a quarter of the largest homes is about 20 MB
FIRST_YEAR, LAST_YEAR = 2016, 2199
# What an hourEntry needs, and the element that holds each.
ENTRY = {
    "employeeId": "staffHours",
    "date": "workDay",
    "jobTitleCode": "hourEntry",
    "payTypeCode": "hourEntry",
    "hours": "hourEntry",
}
HEADER = ("facilityId", "stateCode", "reportQuarter", "federalFiscalYear")
LINK = ("oldEmployeeId", "newEmployeeId")
_KEPT = {*ENTRY.items(), *((name, "header") for name in HEADER)}


class Upload(NamedTuple):
    state: str
    facility_id: str
    line: int  # of the facility's ID
    quarter: Quarter
    merge: bool
    entries: Table | None  # as rows of employee detail; None if it has no hours in the quarter
    dropped: list[int]  # the lines of entries dated outside the quarter
    version: str
    links: dict[str, str]  # by a worker's old ID, the new one
    fatal_edits: list[Problem]


def read_upload(source: Source) -> Upload:
    document = _parsed(source)
    state = document.value("stateCode", cells.state)
    fiscal = document.value("reportQuarter", _within(1, 4))
    year = document.value("federalFiscalYear", _within(FIRST_YEAR, LAST_YEAR))
    facility = document.value("facilityId", str)
    # The federal year starts in October of the calendar year before.
    quarter = shift_quarter(f"{year}Q{fiscal}", -1)
    days = set(days_of(quarter))
    rows, dropped = [], []
    for line, row in document.rows:
        try:
            day = _day(row[1])
        except ValueError as error:
            raise Refused(f"date: {error}", source.name, line) from None
        if day in days:
            rows.append((line, [row[0], day.isoformat(), *row[2:]]))
        else:
            dropped.append(line)
    if dropped and not rows:
        cause = (
            f"no date is in fiscal quarter {fiscal} of {year}, which runs from {min(days)} to "
            f"{max(days)}; fiscal quarter 1 is October to December"
        )
        raise Refused(cause, source.name, document.found["reportQuarter"][0])
    if document.process == "replace" and not rows:
        cause = f"it replaces {quarter} with no hours at all; for that, use a no_submission event"
        raise Refused(cause, source.name, document.found["reportQuarter"][0])
    return Upload(
        state=state,
        facility_id=facility,
        line=document.found["facilityId"][0],
        quarter=quarter,
        merge=document.process == "merge",
        entries=_Entries(source, (1, list(ENTRY)), rows) if rows else None,
        dropped=dropped,
        version=document.version,
        links=document.links,
        # Link files have versions of their own.
        fatal_edits=[]
        if document.links and not rows
        else list(fatal_edits(document.written, quarter, source.name)),
    )


class _Entries(Sheet):
    """Found under the employee detail's titles, and named in messages by the XML's."""

    def __init__(self, source: Source, header: Row, body: list[Row]) -> None:
        titles = [SHIFT["worker"], "WorkDate", SHIFT["job"], SHIFT["pay"], SHIFT["hours"]]
        super().__init__(source, (header[0], titles), body)
        self.titles = header[1]


class _Document(ContentHandler):
    def __init__(self, file: str, parser: Any) -> None:
        super().__init__()
        self.found: dict[str, tuple[int, str]] = {}  # by element: its line and its text
        self.rows: list[Row] = []
        self.process: str | None = None
        self.root = self.version = ""
        self.links: dict[str, str] = {}
        self.written: dict[tuple[str, str], list[int]] = defaultdict(list)  # for CMS's edits
        self._link: dict[str, str] = {}
        self._file, self._parser = file, parser
        self._open: list[str] = []
        self._text = ""

    def value(self, name: str, parse: Callable[[str], T]) -> T:
        line, written = self.found.get(name, (1, ""))
        if not written:
            raise Refused(f"the header has no {name}", self._file, line)
        try:
            return parse(written)
        except ValueError as error:
            raise Refused(f"{name}: {error}", self._file, line) from None

    def startElement(self, name: str, attrs: Any) -> None:
        name = name.rpartition(":")[2]
        if not self._open:
            self.root = name
        elif name == "header":
            self.version = attrs.get("fileSpecVersion", "").strip()
            self._note("version", self.version)
        if name == "staffingHours":
            if self.process:
                raise self._refusal("staffingHours is there twice")
            self._note("processType", process := attrs.get("processType", "").strip())
            self.process = process.lower()
            if self.process not in ("merge", "replace"):
                raise self._refusal('staffingHours needs a processType of "merge" or "replace"')
        self._open.append(name)
        self._text = ""

    def characters(self, content: str) -> None:
        self._text += content

    def endElement(self, name: str) -> None:
        name = self._open.pop()
        if name in EDITS:
            self._note(name, self._text.strip())
        if name in LINK:
            self._take_link(name)
        elif self._link and (name == "employeeLink" or not self._open):
            raise self._refusal("a link needs both an oldEmployeeId and a newEmployeeId")
        if self._open and (name, self._open[-1]) in _KEPT:
            if name in self.found:
                raise self._refusal(f"{name} is twice in one {self._open[-1]}")
            self.found[name] = (self._parser.getLineNumber(), self._text.strip())
        elif name == "hourEntry":
            if not self.process:
                raise self._refusal("an hourEntry is outside staffingHours")
            if missing := [part for part in ENTRY if part not in self.found]:
                raise self._refusal(f"an hourEntry has no {missing[0]} before its end")
            self.rows.append((self.found["hours"][0], [self.found[part][1] for part in ENTRY]))
        for part in _parts(name):
            self.found.pop(part, None)

    def _note(self, name: str, written: str) -> None:
        self.written[name, written].append(self._parser.getLineNumber())

    def _take_link(self, name: str) -> None:
        """How the pairs are nested is not known for sure, so any depth will do."""
        if name in self._link:
            raise self._refusal(f"{name} is twice in one link")
        try:
            self._link[name] = worker_id(self._text)
        except ValueError as error:
            raise self._refusal(f"{name}: {error}") from None
        if len(self._link) == len(LINK):
            old, new = map(self._link.pop, LINK)
            if self.links.setdefault(old, new) != new:
                raise self._refusal(f"{quoted(old)} is linked to two new IDs")

    def _refusal(self, cause: str) -> Refused:
        return Refused(cause, self._file, self._parser.getLineNumber())


def _parsed(source: Source) -> _Document:
    size = 0
    for block in source.blocks():
        if (size := size + len(block)) > MAX_SIZE:
            raise Refused(f"a PBJ upload is at most {MAX_SIZE // 2**20} MB", source.name)
    parser = create_parser(forbid_dtd=True)
    parser.setContentHandler(document := _Document(source.name, parser))
    try:
        parser.feed(text.read_text(source).lstrip())
        parser.close()
    except DefusedXmlException:
        cause = "XML with a DTD or entities is not read"
        raise Refused(cause, source.name, parser.getLineNumber()) from None
    except SAXParseException as error:
        cause = f"not well-formed XML, perhaps cut off: {error.getMessage()}"
        raise Refused(cause, source.name, error.getLineNumber()) from None
    if document.root != "nursingHomeData" and not document.links:
        raise Refused(f"the root is {quoted(document.root)}, not nursingHomeData", source.name, 1)
    return document


@cache
def _parts(element: str) -> list[str]:
    return [part for part, holder in ENTRY.items() if holder == element]


@cache
def _day(written: str) -> date:
    """XML's dates may end in a time zone."""
    zoned = written[10:11] in ("Z", "+", "-") and written[4] == "-"
    return cells.day(written[:10] if zoned else written)


def _within(least: int, most: int) -> Callable[[str], int]:
    def parse(written: str) -> int:
        if not least <= (number := cells.count(written)) <= most:
            raise ValueError(f"{number} is not from {least} to {most}")
        return number

    return parse
