"""The code tables that change yearly: AHRQ's CCS, the planned-admission lists, and Charlson."""

from collections.abc import Callable, Sequence
from fnmatch import fnmatch
from pathlib import Path

import polars as pl
from attrs import frozen

from ...errors import Refused, quoted
from ..formats import open_table
from ..sources import Source, find_sources
from ..tables import no_progress
from .frames import Parser, code, parse, pieces, procedure, whole

MAX_CONDITIONS = 63  # each is a bit
ADDITIONS = "planned_readmission/additions*"

_HOW = "`fivestar claims DIR --make-reference` makes a folder of the code tables"


@frozen
class Reference:
    diagnosis_ccs: dict[str, int]
    procedure_ccs: dict[str, int]
    always_planned_diagnosis_ccs: frozenset[int]
    always_planned_procedure_ccs: frozenset[int]
    potentially_planned_ccs: frozenset[int]
    potentially_planned_codes: frozenset[str]
    acute_ccs: frozenset[int]
    acute_codes: frozenset[str]
    charlson: dict[str, tuple[str, ...]]  # a condition's ICD-10 prefixes
    planned_pairs: frozenset[tuple[str, str]] = frozenset()  # a principal diagnosis, a procedure


_CATEGORY: Parser = (lambda cell: whole(cell.strip("' "), 9999), pl.Int16)


def read_reference(folder: Path) -> Reference:
    sources = list(find_sources([folder]))

    def columns(pattern: str, parsers: dict[str, Parser]) -> pl.DataFrame:
        table = open_table(_only(sources, pattern, folder))
        titles = {title: title for title in parsers}
        frame = parse(pl.concat(pieces(table, titles, titles, no_progress)), parsers)
        if frame.is_empty():
            raise table.refusal(f"the table has no rows; {_HOW}")
        return frame.select(*parsers)

    def ccs(pattern: str, title: str, parser: Callable[[str], str]) -> dict[str, int]:
        return dict(
            columns(pattern, {title: (parser, pl.String), "CCS CATEGORY": _CATEGORY}).rows()
        )

    def categories(name: str, of: str) -> frozenset[int]:
        title = f"ccs_{of}_category"
        return frozenset(columns(f"planned_readmission/{name}*", {title: _CATEGORY})[title])

    def codes(name: str, title: str, parser: Callable[[str], str]) -> frozenset[str]:
        listed = columns(f"planned_readmission/{name}_{title}*", {title: (parser, pl.String)})
        return frozenset(listed[title])

    text: Parser = (str.strip, pl.String)
    conditions = columns("charlson/charlson*", {"category": text, "icd10_codes": text})
    if conditions.height > MAX_CONDITIONS:
        raise Refused("the Charlson table needs one row a condition", str(folder))
    added = []
    if _named(sources, ADDITIONS):
        pair: dict[str, Parser] = {
            "icd_10_cm": (code, pl.String),
            "icd_10_pcs": (_added, pl.String),
        }
        added = columns(ADDITIONS, pair).rows()
    return Reference(
        ccs("ccs/ccs_dx*", "ICD-10-CM CODE", code),
        ccs("ccs/ccs_pr*", "ICD-10-PCS CODE", procedure),
        categories("always_planned_ccs_diagnosis", "diagnosis"),
        categories("always_planned_ccs_procedure", "procedure"),
        categories("potentially_planned_ccs", "procedure"),
        codes("potentially_planned", "icd_10_pcs", procedure)
        | {operation for reason, operation in added if not reason},
        categories("acute_diagnosis_ccs", "diagnosis"),
        codes("acute_diagnosis", "icd_10_cm", code),
        {
            name: tuple(filter(None, map(code, prefixes.split("|"))))
            for name, prefixes in conditions.rows()
            if name.lower() != "age"
        },
        frozenset((reason, operation) for reason, operation in added if reason),
    )


def _added(cell: str) -> str:
    if len(value := procedure(cell)) != 7:
        raise ValueError(f"{quoted(cell)} is not an ICD-10-PCS code, which has seven characters")
    return value


def _named(sources: Sequence[Source], pattern: str) -> list[Source]:
    """Tuva has since put its package's name before each file's."""
    name = pattern.partition("/")[2]
    return [s for s in sources if fnmatch(s.basename.lower().removeprefix("readmissions__"), name)]


def _only(sources: Sequence[Source], pattern: str, folder: Path) -> Source:
    found = _named(sources, pattern)
    if not found:
        cause = f"no {pattern} in it; {_HOW}"
        raise Refused(cause, str(folder))
    if len(found) > 1:
        names = " and ".join(source.basename for source in found)
        raise Refused(f"more than one {pattern} in it: {names}", str(folder))
    return found[0]
