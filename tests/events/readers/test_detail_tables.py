"""ProviderInfo's details, Penalties and Ownership, under today's titles and those to 2020."""

from datetime import date

import pytest

from fivestar.ledger import Ledger
from support.releases import CCN, homes, release, table

HOME = "535001"
PROVIDER = [
    ("Provider Address", "ADDRESS", "1 Elm St", "address", "1 Elm St"),
    ("City/Town", "CITY", "Cody", "city", "Cody"),
    ("ZIP Code", "ZIP", "2414.0", "zip_code", "02414"),
    ("County/Parish", "COUNTY_NAME", "Park", "county", "Park"),
    ("Number of Certified Beds", "BEDCERT", "60", "beds", 60),
    ("Average Number of Residents per Day", "RESTOT", "51.5", "residents", 51.5),
    ("Ownership Type", "OWNERSHIP", "Non profit", "ownership", "Non profit"),
    ("Legal Business Name", "LBN", "Elm LLC", "legal_name", "Elm LLC"),
    ("Provider Changed Ownership in Last 12 Months", "CHOW_LAST_12MOS", "Y", "sold", True),
    ("Total Amount of Fines in Dollars", "FINE_TOT", "650", "fines", 650),
    ("Number of Fines", "FINE_CNT", "1", "fine_count", 1),
    ("Number of Payment Denials", "PAYDEN_CNT", "2", "denials", 2),
]
PENALTIES = [
    ("Penalty Date", "pnlty_date"),
    ("Penalty Type", "pnlty_type"),
    ("Fine Amount", "fine_amt"),
    ("Payment Denial Start Date", "payden_strt_dt"),
    ("Payment Denial Length in Days", "payden_days"),
]
OWNERS = [
    ("Owner Name", "OWNER_NAME"),
    ("Role played by Owner or Manager in Facility", "ROLE_DESC"),
    ("Owner Type", "OWNER_TYPE"),
    ("Ownership Percentage", "OWNER_PERCENTAGE"),
    ("Association Date", "ASSOCIATION_DATE"),
]
either = pytest.mark.parametrize("age", [0, 1], ids=["today", "to 2020"])


def details(folder, age=0, titles=(), rows=(), columns=None):
    files = [release(folder, "2025-10", homes(columns=columns or {}))]
    if rows:
        header = [CCN, *(pair[age] for pair in titles), "Processing Date"]
        files.append(table(folder / "more.csv", header, [[HOME, *r, "2025-10-01"] for r in rows]))
    ledger = Ledger(folder / "fivestar.db")
    ledger.ingest(*files)
    return ledger.details(HOME)


@either
def test_provider_info(tmp_path, age):
    found = details(tmp_path, columns={row[age]: row[2] for row in PROVIDER})
    assert [getattr(found, row[3]) for row in PROVIDER] == [row[4] for row in PROVIDER]


@pytest.mark.parametrize(("status", "candidate"), [("SFF Candidate", True), ("SFF", False)])
def test_a_candidate_and_a_name_that_cms_lacks(tmp_path, status, candidate):
    unnamed = {"Legal Business Name": "Legal Business Name Not Available"}
    found = details(tmp_path, columns={"Special Focus Status": status, **unnamed})
    assert (found.focus_candidate, found.legal_name) == (candidate, None)


@either
@pytest.mark.parametrize(
    ("first", "start"), [(25, 5), (5, 25)], ids=["by the penalty's day", "by the denial's"]
)
def test_penalties_with_the_day_first(tmp_path, age, first, start):
    rows = [
        [f"{first}/03/2025", "Payment Denial", "", f"{start}/04/2025", "12"],
        ["02/01/2025", "Fine", "650.5", "", ""],
    ]
    assert details(tmp_path, age, PENALTIES, rows).penalties == (
        (date(2025, 3, first), "payment_denial", None, date(2025, 4, start), 12),
        (date(2025, 1, 2), "fine", 650.5, None, None),
    )


@either
def test_owners(tmp_path, age):
    rows = [
        ["Ash LLC", "Direct owner", "Organization", "1%", "since 02/03/2020"],
        ["Elm LLC", "Direct owner", "Organization", "0.51", "NO DATE PROVIDED"],
        ["Oak LLC", "Manager", "Organization", "NOT APPLICABLE", ""],
        ["Yew LLC", "Direct owner", "Organization", "48", ""],
    ]
    assert details(tmp_path, age, OWNERS, rows).owners == (
        ("Elm LLC", "Direct owner", "Organization", 51, None),
        ("Yew LLC", "Direct owner", "Organization", 48, None),
        ("Ash LLC", "Direct owner", "Organization", 1, date(2020, 2, 3)),
        ("Oak LLC", "Manager", "Organization", None, None),
    )
