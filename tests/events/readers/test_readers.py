"""Files as people save them give what a clean file gives; bad ones say what is wrong."""

import csv
import gzip
import io
import lzma
import re
import zipfile
from datetime import date
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import xlsxwriter
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fivestar.events.readers import cells, coding, delimited, sources, text
from fivestar.events.readers.formats import open_table
from fivestar.ledger import Ledger, Refused
from support.releases import homes, read, release, staffed, table

NAME = "St. Mary\u2019s Caf\u00e9, Inc"


def as_text(rows, delimiter=",", end="\r\n"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=end).writerows(rows)
    return stream.getvalue()


def each_cell(rows, pattern, change):
    return [[re.sub(f"^{pattern}$", change, cell) for cell in row] for row in rows]


def workbook(rows):
    data = io.BytesIO()
    with xlsxwriter.Workbook(
        data, {"strings_to_numbers": True, "default_date_format": "m/d/yy"}
    ) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(
                number, 0, [date.fromisoformat(c) if re.fullmatch(DAY, c) else c for c in row]
            )
    return data.getvalue()


def zipped(data, name="a/b/file.csv"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
        archive.writestr("__MACOSX/a/._file.csv", b"\0\5\x16\7")
    return packed.getvalue()


DAY = r"(\d{4})-(\d\d)-(\d\d)"
WAYS = {
    "byte-order mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "UTF-16, no mark": lambda rows: as_text(rows).encode("utf-16-be"),
    "Windows-1252": lambda rows: as_text(rows).encode("cp1252"),
    "two encodings at once": lambda rows: as_text(rows).encode().replace(b"\xc3\xa9", b"\xe9"),
    "old Mac line ends": lambda rows: as_text(rows, end="\r"),
    "decimal commas": lambda rows: as_text(each_cell(rows, r"(\d+)\.(\d+)", r"\1,\2"), ";"),
    "header case": lambda rows: as_text(
        [[f" {t.upper().replace(' ', '_')} " for t in rows[0]], *rows[1:]]
    ),
    "columns reversed": lambda rows: as_text(row[::-1] for row in rows),
    "title and blank rows": lambda rows: as_text(
        [["Our export, 2025"], [], rows[0], [""] * len(rows[0]), *rows[1:], []]
    ),
    "an empty last column": lambda rows: as_text([*row, ""] for row in rows),
    "US dates": lambda rows: as_text(each_cell(rows, DAY, r"\2/\3/\1")),
    "day-first dates": lambda rows: as_text(each_cell(rows, DAY, r"\3.\2.\1")),
    "dates with times": lambda rows: as_text(each_cell(rows, DAY, r"\1-\2-\3 00:00:00")),
    "zeros stripped": lambda rows: as_text(each_cell(rows, r"0(\d+)", r"\1.0")),
    "workbook": workbook,
    "gzip": lambda rows: gzip.compress(as_text(rows).encode()),
    "xz": lambda rows: lzma.compress(as_text(rows).encode()),
    "zip in a zip": lambda rows: zipped(zipped(as_text(rows)), "inner.zip"),
}


@pytest.fixture
def clean(tmp_path):
    listed = homes(prefix="015", state="AL", name=NAME, columns=staffed(0.678, 3.911, 3.043))
    listed[0].standard = ["2025-06-20", "2025-03-03"]  # a date that shows the order
    listed[0].citations.append(("2025-06-20", "YNN", 689, "J"))
    return release(tmp_path, "2025-08", listed)


@pytest.fixture(params=["small", "large"])
def size(request, monkeypatch):
    """Large files go another way, through polars and in pieces."""
    if request.param == "large":
        monkeypatch.setattr(delimited, "SMALL", 0)
        monkeypatch.setattr(delimited, "PIECE", 1500)


@pytest.mark.parametrize("way", WAYS)
def test_as_people_save_them(clean, tmp_path, size, way):
    for path in clean.iterdir():
        data = WAYS[way](read(path))
        (tmp_path / f"saved-{path.stem}").write_bytes(
            data.encode() if isinstance(data, str) else data
        )
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(*tmp_path.glob("saved-*"))
    first = ledger.ratings()[0]
    assert (first.ccn, first.name, first.refresh) == ("015001", NAME, "2025-08")
    assert (first.inspection_score, first.staffing_score) == (
        75 * 3 / 4 + 4 / 4,
        70 + 70 + 20 + 130,
    )
    assert ledger.ingest(clean).appended == 0


def edit(title, value):
    def spoil(rows):
        rows[30][rows[0].index(title)] = value
        return as_text(rows)

    return spoil


def without(title):
    return lambda rows: as_text(
        [c for t, c in zip(rows[0], row, strict=True) if t != title] for row in rows
    )


BAD = [
    (edit("Scope Severity Code", "Z"), "line 31: Scope Severity Code: 'Z' is not a scope"),
    (edit("Survey Date", "2025-13-45"), "line 31: Survey Date: '2025-13-45' is not a date"),
    (
        edit("Survey Date", "2027-01-01"),
        "line 31: the survey of 2027-01-01 is later than the release",
    ),
    (
        edit("CMS Certification Number (CCN)", "1.4E+248"),
        "line 31: CMS Certification Number (CCN): '1.4E+248' is a CCN that a spreadsheet",
    ),
    (edit("Standard Deficiency", "maybe"), "line 31: Standard Deficiency: 'maybe' is neither"),
    (edit("Standard Deficiency", "N"), "line 31: no kind of survey is marked Y"),
    (
        edit("Processing Date", "2025-07-01"),
        "line 31: Processing Date: 2025-07-01 is not in 2025-08",
    ),
    (edit("Provider Name", "x" * 200_000), "line 31: a field of more than 131,072 characters"),
    (without("Scope Severity Code"), 'line 1: the column "Scope Severity Code" is missing'),
    (
        without("CMS Certification Number (CCN)"),
        'line 1: the column "CMS Certification Number (CCN)" is missing',
    ),
    (
        lambda rows: as_text([*row, row[3]] for row in rows),
        'line 1: the column "Survey Date" is there twice',
    ),
    (
        lambda rows: as_text(rows)[:-30],
        "line 44: 9 fields, but the header has 15: is the file cut off?",
    ),
    (lambda rows: as_text(rows)[:-5], "line 44: Processing Date: '2025-08' is not a date"),
    (lambda rows: as_text(rows) + '015001,"St. Ma', "line 45: 2 fields, but the header has 15"),
    (lambda rows: as_text([*rows[:9], [*rows[9], "x"], *rows[10:]]), "line 10: 16 fields"),
    (lambda rows: as_text(rows[:1]), "line 1: a header, but no rows"),
    (
        lambda rows: (
            edit("Provider Name", "\u0414\u043e\u043c\u0438\u043a")(rows)
            .replace(NAME, "x")
            .encode("cp1251")
        ),
        "line 31: the text is neither UTF-8 nor",
    ),
    (lambda rows: "", "line 1: the file is empty"),
    (lambda rows: zipped(as_text(rows))[:-40], "a corrupt or cut-off zip"),
    (lambda rows: gzip.compress(as_text(rows).encode())[:-20], "corrupt or cut off"),
    (
        lambda rows: '{"count": 2, "results": [\n{"federal_provider_number": "0',
        "line 2: not valid JSON",
    ),
    (lambda rows: zipped(zipped(zipped(zipped(as_text(rows))))), "nested more than 3 deep"),
    (lambda rows: zipped(bytes(2**26 + 1)), "unpacks to more than 64 MB"),
]


@pytest.mark.parametrize(("spoil", "cause"), BAD, ids=[cause for _, cause in BAD])
def test_bad_input_is_named_and_nothing_is_appended(clean, tmp_path, fivestar, size, spoil, cause):
    path = clean / "citations.csv"
    data = spoil(read(path))
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    result = fivestar("ingest", clean.name)
    assert result.code == 1
    assert "citations.csv" in result.text
    assert cause in result.text
    assert not (tmp_path / "fivestar.db").exists()


def test_a_bad_later_month_leaves_the_earlier_unappended(clean, tmp_path):
    later = release(tmp_path, "2025-09", homes(columns={"Overall Rating": 6}))
    ledger = Ledger(tmp_path / "fivestar.db")
    head = ledger.ingest(release(tmp_path, "2025-07", homes())).head
    with pytest.raises(Refused, match="'6' is not a rating"):
        ledger.ingest(clean, later)
    assert ledger.head() == head


def test_an_unknown_layout_or_path(tmp_path, fivestar):
    table(tmp_path / "odd.csv", ["colour", "size"], [["red", 1]])
    assert "odd.csv, line 1: unknown layout" in fivestar("ingest", "odd.csv").text
    assert "nowhere: no such file" in fivestar("ingest", "nowhere").text


cell = st.text('ab ,;"\n\u00e9', max_size=4).map(str.strip)


@settings(max_examples=60)
@given(
    st.lists(st.tuples(cell, cell, cell), min_size=1, max_size=12),
    st.sampled_from(",;\t"),
    st.integers(8, 60),
)
@example([("", ",,", ";,,"), ("", ",,", ",,")], "\t", 8)  # rows with more commas than tabs
def test_both_ways_of_reading_give_back_the_rows_and_their_lines(rows, delimiter, piece):
    with TemporaryDirectory() as name, pytest.MonkeyPatch.context() as patch:
        path = Path(name, "t.csv")
        path.write_bytes(
            as_text(
                [("id", "x", "y", "z"), *((f"r{n}", *row) for n, row in enumerate(rows))],
                delimiter,
                "\n",
            ).encode()
        )
        lines = [
            n
            for n, line in enumerate(path.read_text(encoding="utf-8").split("\n"), 1)
            if line.startswith("r")
        ]
        patch.setattr(delimited, "PIECE", piece)
        patch.setattr(coding, "BATCH", 3)
        for small in (0, 2**20):
            patch.setattr(delimited, "SMALL", small)
            columns = open_table(next(sources.find_sources([path]))).select({c: c for c in "xyz"})
            read_back = zip(*(columns.parse(name, str) for name in "xyz"), strict=True)
            assert (list(read_back), list(columns.lines)) == (rows, lines)


@given(
    st.dates(date(1970, 1, 1), date(2060, 1, 1)),
    st.sampled_from(
        ["%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%Y%m%d", "%d-%b-%Y", "%B %d, %Y", "%Y/%m/%d 13:05"]
    ),
)
def test_date_spellings(day, spelling):
    assert cells.day(day.strftime(spelling)) == day


@given(
    st.lists(st.sampled_from([b"Manor", b"Jos\xe9\x92s", "Jos\u00e9\u2019s".encode()])),
    st.integers(1, 30),
)
def test_text_is_recoded_alike_wherever_it_is_cut(lines, stretch):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "STRETCH", stretch)
        data = b"".join(line + b"\n" for line in lines)
        meant = ["Manor" if line == b"Manor" else "Jos\u00e9\u2019s" for line in lines]
        assert text.as_utf8(data, "f").decode().splitlines() == meant
        with pytest.raises(Refused, match=f"line {len(lines) + 1}: the text is neither"):
            text.as_utf8(data + "\u0414\u043e\u043c\u0438\u043a".encode("cp1251"), "f")


@pytest.mark.parametrize(
    ("cell", "comma", "value"),
    [
        ("1 234.5", False, "1234.5"),
        ("1\u00a0234\u202f567,5", True, "1234567.5"),
        ("1.234,5", True, "1234.5"),
        (" $ 1,234.50 ", False, "1234.5"),
        ("12,5 %", True, "12.5"),
    ],
)
def test_numbers_as_spreadsheets_show_them(cell, comma, value):
    assert cells.number(cell, comma) == Decimal(value)


@pytest.mark.parametrize("cell", ["8 30", "1 2345", "7. 5", "5%5", "1$2", "1.5,2"])
@pytest.mark.parametrize("comma", [False, True])
def test_digits_that_are_parted_are_not_run_together(cell, comma):
    with pytest.raises(ValueError, match="is not a number"):
        cells.number(cell, comma)


def test_a_table_with_none_of_the_columns_asked_for(tmp_path, size):
    path = table(tmp_path / "t.csv", ["a", "b"], [[1, 2], [3, 4]])
    columns = open_table(next(sources.find_sources([path]))).select({"x": "x"})
    assert columns.parse("x", str) == ["", ""]


def test_us_order_holds_unless_the_dates_show_otherwise():
    assert not cells.is_day_first(["01/02/2025", "03/04/2025"])
    assert cells.is_day_first(["01/02/2025", "13/04/2025"])
    assert not cells.is_day_first(["01/13/2025", "13/04/2025"])  # the second is then refused


@pytest.mark.parametrize(
    ("written", "ccn"),
    [("15009", "015009"), ("15009.0", "015009"), ("14e247", "14E247"), ('="015009"', "015009")],
)
def test_ccns_are_restored(written, ccn):
    assert cells.ccn(written) == ccn


@pytest.mark.parametrize("written", ["1.4E+248", "1.4e+265", "14000", "140000000", "50", ""])
def test_ccns_that_cannot_be_restored_are_refused(written):
    with pytest.raises(ValueError, match="CCN"):
        cells.ccn(written)


def test_a_zip_member_with_no_name(tmp_path, fivestar):
    with zipfile.ZipFile(tmp_path / "odd.zip", "w") as archive:
        archive.writestr("xx", "a,b")
    path = tmp_path / "odd.zip"
    path.write_bytes(path.read_bytes().replace(b"xx", b"\0x"))
    assert "there are no files to ingest" in fivestar("ingest", path).text


def test_a_worksheet_with_a_cell_in_its_far_corner(tmp_path, fivestar):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["type", "ccn", "date"])
        sheet.write("XFD1048576", 1)
    assert "spans more than 50,000,000 cells" in fivestar("ingest", "far.xlsx").text
