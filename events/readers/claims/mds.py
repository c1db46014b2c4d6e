"""MDS records as one frame: `ccn, bene_id, date, entry, discharge` and a number an item."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

import polars as pl

from .. import mds_records
from ..mds_records import CORE_ITEMS, Record
from ..mds_records.reasons import ADMISSION_DUE, FIVE_DAY_DUE, OTHER_DUE
from ..sources import Source
from ..tables import Progress, Table
from .beneficiaries import medicare_numbers, plain
from .frames import CCN, identifier, is_blank, parse, parse_dates, pieces, whole
from .untidy import set_aside

ENTRY, DISCHARGES = int(mds_records.ENTRY), tuple(map(int, mds_records.DISCHARGES))

_KINDS = ("A0310A", "A0310F")
_DATES = ("A1600", "A2000", "A2300", "X0700A", "X0700B", "X0700C")
_DUE_DAYS = {1: ADMISSION_DUE, 99: FIVE_DAY_DUE}  # by A0310A
# An item that names a resident, and what a correction calls it.
_NAMES = {"BENE_ID": "BENE_ID", "A0600B": "A0600B", "A0600A": "X0500", "A0500C": "X0200C"}
_XML_BATCH = 10_000


class Mds(NamedTuple):
    records: pl.DataFrame  # with `is_entry`, `due_days`, `file` and `line` too
    untidy: pl.DataFrame

    @property
    def show_stays(self) -> bool:
        """Without a kind of record, days of entry would show stays that never end."""
        tracked = "A0310F" in self.records.columns or self.records["discharge"].count() > 0
        return tracked and self.records["entry"].count() > 0


def read_mds(
    tables: Iterable[Table],
    xml: Sequence[Source],
    items: Collection[str],
    beneficiaries: pl.DataFrame,
    notes: list[str],
    progress: Progress,
) -> Mds:
    """The records that stand. An item that no file has is no column; no answer is null."""
    items = sorted({*items, *_KINDS})
    files = [_typed(_from_table(table, items, progress), items) for table in tables]
    if xml:
        files.append(_typed(_from_xml(xml, items, progress), items))
    found: list[pl.DataFrame] = []
    records = _dated(_without_tests(pl.concat(files, how="diagonal"), notes))
    inactivates = pl.col("A0050").str.strip_chars_start("0").eq_missing("3")
    undated = pl.col("date").is_null() & ~inactivates
    records = set_aside(records, undated, "no date (A1600, A2000 or A2300)", found)
    records = _linked(_standing(records), beneficiaries)
    records = set_aside(records, pl.col("A0100B").is_null(), "no CCN (A0100B)", found)
    records = parse(records.with_columns(ccn="A0100B"), {"ccn": CCN}, {"ccn": "A0100B"})
    nameless = pl.col("bene_id").is_null()
    records = set_aside(records, nameless, "no resident ID (BENE_ID or A0600B)", found)
    kept = ["ccn", "bene_id", "date", "entry", "discharge", "is_entry", "due_days", "file", "line"]
    kept += [item for item in items if item in records.columns]
    return Mds(records.select(kept), pl.concat(found))


def _without_tests(records: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    absent = [item for item in CORE_ITEMS if item not in records.columns and item not in _KINDS]
    records = records.with_columns(pl.lit(None, pl.String).alias(item) for item in absent)
    real = records.filter(
        ~pl.col("PRODN_TEST_CD").str.to_uppercase().is_in(["T", "TRUE"]).fill_null(False)
    )
    if tests := records.height - real.height:
        notes.append(f"MDS records marked as tests (PRODN_TEST_CD) were left out: {tests:,}.")
    return real


def _dated(records: pl.DataFrame) -> pl.DataFrame:
    reason, kind = (
        pl.col(item) if item in records.columns else pl.lit(None, pl.Int8) for item in _KINDS
    )
    is_entry, is_discharge = kind.eq_missing(ENTRY), kind.is_in(DISCHARGES)
    # A discharge's reference date is its day of discharge.
    records = records.with_columns(pl.col("A2000").fill_null(pl.when(is_discharge).then("A2300")))
    return records.with_columns(
        entry="A1600",
        discharge=pl.when(is_discharge).then("A2000"),
        date=pl.when(is_entry).then("A1600").when(is_discharge).then("A2000").otherwise("A2300"),
        is_entry=is_entry,
        due_days=due_days(reason),
    )


def due_days(reason: pl.Expr) -> pl.Expr:
    return reason.replace_strict(_DUE_DAYS, default=OTHER_DUE, return_dtype=pl.Int16)


def _from_table(table: Table, items: Iterable[str], progress: Progress) -> Iterable[pl.DataFrame]:
    wanted = mds_records.item_titles(table, (*CORE_ITEMS, *items))
    found = table.locate(wanted)
    required = ["A0100B"]
    if not found.keys() & {"A0600A", "A0600B", "A0500C"}:
        required.append("BENE_ID")
    if "A0310F" not in found:
        required.append("A2300")
    return pieces(table, wanted, required, progress)


def _from_xml(
    sources: Sequence[Source], items: Collection[str], progress: Progress
) -> Iterator[pl.DataFrame]:
    def rows() -> Iterator[dict[str, object]]:
        for done, source in enumerate(sources):
            progress("Reading MDS records", done, len(sources))
            for record in mds_records.read_records(source, items):
                yield {**record.items, "file": record.file, "line": record.line}

    stream = rows()
    yield pl.DataFrame(schema={"file": pl.String, "line": pl.Int64})
    while batch := list(islice(stream, _XML_BATCH)):
        yield pl.DataFrame(batch, infer_schema_length=None).fill_null("")


def _typed(text: Iterable[pl.DataFrame], items: Collection[str]) -> pl.DataFrame:
    frame = pl.concat([_numbered(piece, items) for piece in text], how="diagonal")
    frame = frame.with_columns(pl.col(pl.String).fill_null(""))
    frame = parse_dates(frame, [], _DATES)
    words = [item for item in CORE_ITEMS if frame.schema.get(item) == pl.String]
    return frame.with_columns(
        identifier(item).replace(list(mds_records.NO_ANSWER), None) for item in words
    )


def _numbered(piece: pl.DataFrame, items: Collection[str]) -> pl.DataFrame:
    """Answers as small numbers. Only a column with something odd in it goes the slow way."""
    given = [item for item in items if item in piece.columns]
    if not given:
        return piece
    numbers = piece.select(pl.col(given).cast(pl.UInt8, strict=False).cast(pl.Int8, strict=False))
    gaps = [item for item in given if numbers[item].null_count()]
    blanks = piece.select(pl.col(gaps).is_in(list(mds_records.NO_ANSWER)).sum())
    odd = [item for item in gaps if blanks[item].item() < numbers[item].null_count()]
    answer = partial(whole, most=99)
    parsers = dict.fromkeys(odd, (lambda cell: None if is_blank(cell) else answer(cell), pl.Int8))
    return parse(piece.with_columns(numbers.drop(odd)), parsers)


def _standing(records: pl.DataFrame) -> pl.DataFrame:
    """Apply corrections. They are few, so only the residents they name are taken one by one."""
    is_correction = pl.col("A0050").fill_null("1").str.strip_chars_start("0") != "1"
    corrections = records.filter(is_correction)
    touched = is_correction
    for item, earlier in _NAMES.items():
        if item in records.columns:
            named = [corrections[n].drop_nulls() for n in {item, earlier} & {*records.columns}]
            names = pl.concat(named).str.to_uppercase().unique().to_list()
            touched |= pl.col(item).str.to_uppercase().is_in(names).fill_null(False)
    doubtful = records.filter(touched)
    core = [item for item in CORE_ITEMS if item in records.columns]
    text = doubtful.select("file", "line", pl.col(core).cast(pl.String).fill_null(""))
    held = [Record(dict(zip(core, row, strict=True)), f, n) for f, n, *row in text.iter_rows()]
    stands = set(map(id, mds_records.standing(held)))
    kept = pl.Series([id(record) in stands for record in held], dtype=pl.Boolean)
    return pl.concat([records.filter(~touched), doubtful.filter(kept)])


def _linked(records: pl.DataFrame, beneficiaries: pl.DataFrame) -> pl.DataFrame:
    """Give each record its BENE_ID: its own, or that of its Medicare number (A0600B)."""
    if records["BENE_ID"].null_count() == 0:
        return records.rename({"BENE_ID": "bene_id"})

    numbers = medicare_numbers(beneficiaries)
    records = records.with_columns(pl.col("A0600A").str.replace_all(r"[-\s]|\.0$", "").str.zfill(9))
    # A resident without Medicare gets a serial number, to keep names and SSNs out of the trail.
    name = pl.concat_str("A0500A", "A0500C", "A0900", separator="|").str.to_uppercase()
    internal = pl.col("A0100B").str.zfill(6).str.head(2) + "-" + pl.col("RSDNT_INTRNL_ID")
    known_as = pl.coalesce(internal, "A0600A", "A0600B", name)
    serial = pl.format("unlinked-{}", known_as.rank("dense"))
    records = (
        records.with_columns(plain(pl.col("A0600B")).alias("number"))
        .join(numbers, on="number", how="left", maintain_order="left")
        .with_columns(bene_id=pl.coalesce("BENE_ID", "known"))
    )
    # Some of a resident's records may lack the number that the others have.
    by_ssn = pl.when(pl.col("A0600A").is_not_null()).then(pl.col("bene_id").max().over("A0600A"))
    by_state = pl.when(internal.is_not_null()).then(pl.col("bene_id").max().over(internal))
    return records.with_columns(bene_id=pl.coalesce("bene_id", by_ssn, by_state, serial))
