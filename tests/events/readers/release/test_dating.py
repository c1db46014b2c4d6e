"""Which month's release a table belongs to, as docs/files.md has it under "Which month"."""

from pathlib import Path

import pytest

from fivestar.events.readers.batch import gather
from fivestar.events.readers.release.dating import by_month
from support.snapshots import (
    LONG,
    A,
    B,
    cited,
    claims,
    cut_points,
    dated,
    fined,
    listed,
    owned,
    pack,
    parts,
    qrp,
    refusal,
    without,
    write,
)

NO_DATE = "is not a date (such as 2026-06-01)"


def months(*paths, month=None):
    """Each file's name and month, in the order of the months."""
    releases = by_month(parts(*paths), month)
    return [(part.table.source.basename, m) for m, found in releases.items() for part in found]


def month_of(name, *paths, month=None):
    return dict(months(*paths, month=month))[name]


def provider(month, name="provider.csv"):
    return write(name, listed() | dated(month))


@pytest.mark.parametrize(
    ("cell", "month"),
    [
        ("2025-06-01", "2025-06"),
        ("20250601", "2025-06"),
        ("45809", "2025-06"),  # a spreadsheet's count of days
        ("06/01/2025", "2025-06"),
        ("01/06/2025", "2025-06"),  # a release is dated the 1st
        ("02/06/2025", "2025-02"),  # neither reading is a 1st, so US order holds
        ("06/25/2025", "2025-06"),
        ("25/06/2025", "2025-06"),
    ],
)
def test_the_processing_date_is_the_month(cell, month):
    path = write("a_Jan2020.csv", listed() | {"Processing Date": cell})
    assert months(path) == months(path, month="2021-01") == [(path, month)]


def test_releases_come_oldest_first():
    paths = provider("2025-10", "a.csv"), provider("2025-09", "b.csv")
    assert months(*paths) == [("b.csv", "2025-09"), ("a.csv", "2025-10")]


@pytest.mark.parametrize("more", [{}, LONG], ids=["short", "long"])
@pytest.mark.parametrize("cell", ["soon", "23893"], ids=["a word", "Stata's count of days"])
def test_a_processing_date_that_is_no_date(cell, more):
    path = write("a.csv", listed() | {"Processing Date": cell} | more)
    assert refusal(months, path) == f"a.csv, line 2: Processing Date: '{cell}' {NO_DATE}"


def test_a_header_alone():
    Path("a.csv").write_text("Provnum,Overall Rating,Processing Date\n")
    assert refusal(months, "a.csv") == "a.csv, line 1: a header, but no rows: is the file cut off?"


def test_a_table_that_cms_dates_needs_its_date_or_the_users_month():
    path = write("a_Jan2020.csv", without(listed(), "Processing Date"))
    assert refusal(months, path) == f'{path}, line 1: the column "Processing Date" is missing'
    assert months(path, month="2025-06") == [(path, "2025-06")]


@pytest.mark.parametrize(
    ("row", "table"),
    [
        (qrp(), "SNF QRP provider data"),
        (cut_points(), "HlthInspecCutpointsState"),
        (fined(), "Penalties"),
        (owned(), "Ownership"),
    ],
)
def test_a_table_with_nothing_to_date_it(row, table):
    assert refusal(months, write("a.csv", without(row, "Processing Date"))) == (
        f"a.csv, line 1: {table} has no Processing Date, so its month is unknown: ingest it with "
        "the rest of its release, or give --month"
    )


@pytest.mark.parametrize(
    ("name", "month"),
    [
        ("Data_Jul2025.csv", "2025-07"),
        ("data_SEPTEMBER_2025.csv", "2025-09"),
        ("fykj-qjee_2025-08-06_Data_Jul2025.csv", "2025-07"),
        ("data_2025-08-06.csv", "2025-08"),
        ("mar_2025-08-06.csv", "2025-08"),  # the year is the day's
        ("fiscal2025_Jul2025.csv", "2025-07"),
        ("2024-25_2025-08.csv", "2025-08"),
    ],
)
def test_an_undated_table_takes_the_month_in_its_name(name, month):
    elsewhere = provider("2025-10", "other/provider.csv")
    assert month_of(name, write(name, qrp()), elsewhere) == month


@pytest.mark.parametrize(
    ("row", "zipped", "month"),
    [
        (qrp(), False, "2025-10"),  # its name may lag, as it changes only once a quarter
        (qrp(), True, "2025-10"),
        (cut_points(), False, "2025-07"),
        (cut_points(), True, "2025-10"),
    ],
)
def test_the_files_beside_it_against_the_month_in_its_name(row, zipped, month):
    paths = [write("a_Jul2025.csv", row), provider("2025-10")]
    paths = [pack("RELEASE.ZIP", *paths)] if zipped else paths
    assert month_of("a_Jul2025.csv", *paths) == month
    assert month_of("a_Jul2025.csv", *paths, month="2025-01") == "2025-01"


def test_the_files_beside_cut_points_count_before_a_day_in_their_name():
    path = write("a_2025-11-06.csv", cut_points())
    assert month_of(path, path, provider("2025-10")) == "2025-10"


def test_each_folder_dates_its_own_undated_tables():
    for month in ("2025-09", "2025-10"):
        provider(month, f"{month}/provider.csv"), write(f"{month}/qrp.csv", qrp())
    assert months(".") == [
        (name, month) for month in ("2025-09", "2025-10") for name in ("provider.csv", "qrp.csv")
    ]


def test_as_a_last_resort_it_joins_the_only_release_that_is_given():
    path, october = write("qrp.csv", qrp()), provider("2025-10", "october/a.csv")
    assert month_of(path, path, october) == "2025-10"
    september = provider("2025-09", "september/a.csv")
    assert "its month is unknown" in refusal(months, path, october, september)


def test_penalties_date_a_table_only_if_no_rated_table_does():
    path, penalties = write("qrp.csv", qrp()), write("fines.csv", fined() | dated("2025-06"))
    assert month_of(path, path, penalties) == "2025-06"
    assert month_of(path, path, penalties, provider("2025-10")) == "2025-10"


@pytest.mark.parametrize(
    ("own", "filed"),
    [
        ("2025-06", "2025-06"),
        ("2025-07", "2025-10"),
        ("2025-09", "2025-10"),
        ("2025-11", "2025-11"),
    ],
)
def test_a_zip_may_repeat_a_table_of_the_last_three_months(own, filed):
    paths = write("old.csv", cited() | dated(own)), provider("2025-10"), write("c.csv", claims())
    assert month_of("old.csv", pack("a.zip", *paths)) == filed
    assert month_of("old.csv", *paths) == own


def test_a_zip_of_several_months_repeats_nothing():
    july, august = (write(f"{m}.csv", cited() | dated(m)) for m in ("2025-07", "2025-08"))
    october = provider("2025-10")
    assert month_of(july, pack("a.zip", july, august, october)) == "2025-07"
    assert month_of(july, pack("b.zip", july, october, provider("2025-09", "b.csv"))) == "2025-07"
    assert month_of(july, pack("c.zip", july), pack("d.zip", october)) == "2025-07"


def test_a_stack_has_a_part_in_each_of_its_months():
    rows = [listed() | dated(month) for month in ("2025-10", "2025-10", "2025-09")]
    stack = write("a.csv", *rows)
    assert [part.month for part in gather([stack]).unstack().parts] == ["2025-09", "2025-10"]
    assert months(stack) == [(stack, "2025-09"), (stack, "2025-10")]


def test_unstacking_twice_or_a_single_month_changes_nothing():
    stack = write("a.csv", listed() | dated("2025-09"), listed())
    batch = gather([stack, provider("2025-08"), write("qrp.csv", qrp())]).unstack().unstack()
    assert [part.month for part in batch.parts] == ["2025-09", "2025-10", None, None]


def test_a_long_file_is_dated_by_its_first_row():
    assert months(write("a.csv", listed() | LONG, listed() | dated("2025-09"))) == [
        ("a.csv", "2025-10")
    ]


def test_a_later_row_with_no_date():
    path = write("a.csv", listed(A), listed(B) | {"Processing Date": "soon"})
    assert refusal(months, path) == f"a.csv, line 3: Processing Date: 'soon' {NO_DATE}"


@pytest.mark.parametrize(("usual", "odd"), [(19, 1), (20, 2)])
def test_a_few_rows_of_another_month_are_a_stack(usual, odd):
    path = write("a.csv", *[cited()] * usual, *[cited() | dated("2025-09")] * odd)
    assert months(path) == [(path, "2025-09"), (path, "2025-10")]


def test_one_row_of_another_month_among_twenty_is_a_slip():
    slip, august = cited() | {"Processing Date": "9/1/2025 "}, cited() | dated("2025-08")
    assert refusal(months, write("a.csv", august, august, slip, *[cited()] * 20)) == (
        "a.csv, line 4: Processing Date: 9/1/2025 is not in 2025-10, and no other row is of its "
        "month: mend it, or give it in a file of its own"
    )
