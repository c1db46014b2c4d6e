"""ProviderInfo's details, Penalties and Ownership, under today's titles and those to 2020."""

from pathlib import Path

import pytest

from fivestar.events.progress import no_progress
from fivestar.events.readers.release.details import read_details
from support.releases import CCN
from support.snapshots import (
    MONTANA,
    A,
    B,
    C,
    fined,
    listed,
    owned,
    page,
    parts,
    refusal,
    row,
    without,
    write,
)

# The field, its value, a cell, and the column's titles.
PROVIDER = [
    ("address", "1 Elm St", " 1  Elm St", "Provider Address", "ADDRESS"),
    ("city", "Cody", "Cody", "City/Town", "Provider City", "CITY"),
    ("zip_code", "02414", "2414.0", "ZIP Code", "Provider Zip Code", "ZIP"),
    ("county", "Park", "Park", "County/Parish", "Provider County Name", "COUNTY_NAME"),
    ("beds", 60, "60", "Number of Certified Beds", "BEDCERT"),
    ("residents", 51.1, "51.1", "Average Number of Residents per Day", "RESTOT"),
    ("ownership", "Non profit", "Non profit", "Ownership Type", "OWNERSHIP"),
    ("legal_name", "Elm LLC", "Elm  LLC", "Legal Business Name", "LBN"),
    ("sold", True, "Y", "Provider Changed Ownership in Last 12 Months", "CHOW_LAST_12MOS"),
    ("focus_candidate", True, "SFF Candidate", "Special Focus Status", "SFFStatus"),
    ("fines", 1650.1, "$1,650.10", "Total Amount of Fines in Dollars", "FINE_TOT"),
    ("fine_count", 1, "1", "Number of Fines", "FINE_CNT"),
    ("denials", 2, "2", "Number of Payment Denials", "PAYDEN_CNT"),
]
PENALTY = [
    (
        *("Penalty Date", "Penalty Type", "Fine Amount"),
        *("Payment Denial Start Date", "Payment Denial Length in Days"),
    ),
    ("pnlty_date", "pnlty_type", "fine_amt", "payden_strt_dt", "payden_days"),
]
OWNER = [
    (
        *("Owner Name", "Role played by Owner or Manager in Facility", "Owner Type"),
        *("Ownership Percentage", "Association Date"),
    ),
    ("OWNER_NAME", "ROLE_DESC", "OWNER_TYPE", "OWNER_PERCENTAGE", "ASSOCIATION_DATE"),
]
BEDS = "Number of Certified Beds"


def details(*paths, states=()):
    warnings = []
    stated = read_details(parts(*paths, states=states), no_progress, warnings)
    assert warnings == []
    return stated


def of_rows(*rows):
    return details(write("a.csv", *rows))


def under(titles, *rows):
    return of_rows(*(row(A, dict(zip(titles, cells, strict=True))) for cells in rows))[A]


def amounts(*paths):
    return {ccn: [fine[2] for fine in home["penalties"]] for ccn, home in details(*paths).items()}


@pytest.mark.parametrize("age", [0, 1, 2])
def test_provider_info(age):
    cells = {titles[age % len(titles)]: cell for _, _, cell, *titles in PROVIDER}
    assert of_rows(listed(A) | cells, listed(B)) == {
        A: {field: value for field, value, *_ in PROVIDER},
        B: {field: None for field, *_ in PROVIDER} | {"focus_candidate": False},
    }


def test_special_focus_itself_and_a_name_that_cms_lacks():
    cells = {
        "Special Focus Status": "SFF",
        "Legal Business Name": "Legal Business Name Not Available",
    }
    assert of_rows(listed() | cells) == {A: {"focus_candidate": False, "legal_name": None}}


def test_provider_info_without_details():
    assert of_rows(listed()) == {}


def test_a_fault_costs_only_its_column():
    rows = (listed(ccn) | {BEDS: "many", "Number of Fines": 1} for ccn in (A, B))
    path, warnings = write("a.csv", *rows), []
    stated = read_details(parts(path), no_progress, warnings)
    assert stated == {A: {"fine_count": 1}, B: {"fine_count": 1}}
    assert warnings == [f"a.csv, line 2: {BEDS}: 'many' is not a number; that column is not kept."]


def test_a_later_issue_wins_on_the_columns_that_it_has():
    old = write("2025-10-02.csv", listed() | {BEDS: 50, "ZIP": 82414})
    new = write("2025-10-30.csv", listed() | {BEDS: 60})
    assert details(new, old) == {A: {"beds": 60, "zip_code": "82414"}}


@pytest.mark.parametrize("make", [lambda ccn: listed(ccn) | {BEDS: 60}, fined, owned])
def test_states_are_chosen_by_the_state_column(make):
    path = write("a.csv", make(A) | {"State": "MT"}, make(MONTANA) | {"State": "WY"})
    assert list(details(path, states=("MT",))) == [A]


@pytest.mark.parametrize("titles", PENALTY, ids=["today", "to 2020"])
@pytest.mark.parametrize(("day", "start"), [(25, 10), (10, 25)])
def test_penalties_oldest_first_where_either_date_shows_that_days_come_first(titles, day, start):
    denial = [f"{day}/03/2025", "Payment Denial", "", f"{start}/04/2025", "12"]
    assert under(titles, denial, ["02/01/2025", "FINE", "650.1", "", ""]) == {
        "penalties": [
            ["2025-01-02", "fine", 650.1, None, None],
            [f"2025-03-{day}", "payment_denial", None, f"2025-04-{start}", 12],
        ]
    }


def test_fines_of_one_day_come_in_one_order_though_an_amount_is_blank():
    rows = fined(amount=""), fined(amount=650)
    assert (
        amounts(write("a.csv", *rows)) == amounts(write("b.csv", *rows[::-1])) == {A: [650, None]}
    )


@pytest.mark.parametrize("titles", OWNER, ids=["today", "to 2020"])
def test_owners_by_name(titles):
    assert under(
        titles,
        ["Oak LLC", "Manager", "", "NOT APPLICABLE", "NO DATE PROVIDED"],
        ["Ash  LLC", "Direct owner", "Organization", "51%", " Since 02/03/2020"],
    ) == {
        "owners": [
            ["Ash LLC", "Direct owner", "Organization", 51, "2020-02-03"],
            ["Oak LLC", "Manager", None, None, None],
        ]
    }


@pytest.mark.parametrize(
    ("cell", "share"),
    [("1%", 1), ("0.5%", 0.5), ("0.51", 51), ("1", 100), ("1.5", 1.5), ("12,5%", 12.5)],
)
def test_a_share_that_a_spreadsheet_made_a_fraction(cell, share):
    [owner] = of_rows(owned() | {"Ownership Percentage": cell})[A]["owners"]
    assert owner == ["Elm LLC", None, None, share, None]


def test_a_home_whose_owners_cms_does_not_know():
    unknown = owned(name="") | {"ROLE_DESC": "Ownership Data Not Available"}
    assert of_rows(unknown) == {A: {"owners": []}}


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (
            fined() | {"Penalty Type": "Ban"},
            "Penalty Type: 'Ban' is neither Fine nor Payment Denial",
        ),
        (fined(amount="-1"), "Fine Amount: '-1' is negative"),
        (fined("?"), f"{CCN}: '?' is not a CCN (six characters, such as 015009)"),
    ],
)
def test_a_penalty_that_cannot_be_read(cells, cause):
    assert refusal(of_rows, cells) == f"a.csv, line 2: {cause}"


@pytest.mark.parametrize(
    ("cells", "title"), [(fined(), "Penalty Date"), (fined(), "Fine Amount"), (listed(), CCN)]
)
def test_a_column_that_is_needed(cells, title):
    cause = f'a.csv, line 1: the column "{title}" is missing'
    assert refusal(of_rows, without(cells, title)) == cause


def test_a_homes_rows_run_on_to_the_next_page_but_to_no_other_file():
    rows = [fined(A, 1), fined(B, 2)], [fined(B, 3), fined(C, 4)]
    first, second = page("a.json", rows[0], 0, 4), page("b.json", rows[1], 2, 4)
    assert amounts(first, second) == {A: [1], B: [2, 3], C: [4]}
    assert (amounts(first), amounts(second)) == ({A: [1]}, {C: [4]})
    write("files/a.csv", *rows[0]), write("files/b.csv", *rows[1])
    assert amounts("files") == {A: [1], B: [3], C: [4]}


def test_like_fines_are_two_but_pages_that_overlap_add_none():
    rows = [fined(amount=n) for n in (1, 1, 2)]
    assert amounts(page("a.json", rows, 0, 3), page("b.json", rows[1:], 1, 3)) == {A: [1, 1, 2]}


def test_points_between_thousands_are_read_in_dollars_alone():
    cells = {"Total Amount of Fines in Dollars": "182.968", "RESTOT": "51.125"}
    path = Path(write("a.csv", listed() | cells))
    path.write_text(path.read_text().replace(",", ";"))
    assert details(path) == {A: {"fines": 182_968, "residents": 51.125}}


def test_the_reading_of_a_large_file_is_reported(monkeypatch):
    monkeypatch.setattr("fivestar.events.readers.delimited.SMALL", 0)
    tasks = set()
    read_details(parts(write("a.csv", fined())), lambda task, *_: tasks.add(task), [])
    assert tasks == {"Reading a.csv"}
