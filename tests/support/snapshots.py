"""Rows of CMS's tables, files of them, and what the release reader makes of those files."""

import hashlib
import json
from datetime import date
from pathlib import Path

import pytest

from fivestar.events.base import Origin
from fivestar.events.errors import Refused
from fivestar.events.progress import no_progress
from fivestar.events.readers.batch import gather
from fivestar.events.readers.release.dating import by_month
from fivestar.events.readers.release.release import Release

from .cms import zipped
from .releases import CCN, table

A, B, C, D = "535001", "535002", "535003", "535004"  # in Wyoming
MONTANA = "275001"
OCTOBER = {"date": date(2025, 10, 1), "origin": "release"}  # of every event, unless `dated`
SURVEYED = date(2025, 3, 3)
LONG = {"Notes": "x" * 2**16}  # makes a file too long to be looked through for its months


def dated(month):
    return {"Processing Date": f"{month}-01"}


def row(ccn, cells):
    return {CCN: ccn, **cells, **dated("2025-10")}


def listed(ccn=A, stars=3):
    return row(ccn, {"Overall Rating": stars})


def cited(ccn=A, tag=689, letter="G", day=SURVEYED, flags="YN"):
    kinds = ("Standard", "Complaint", "Infection Control Inspection")
    cells = {
        **{"Survey Date": day, "Deficiency Prefix": "F", "Deficiency Tag Number": tag},
        **{"Scope Severity Code": letter, "Deficiency Corrected": ""},
        **{f"{kind} Deficiency": flag for kind, flag in zip(kinds, flags, strict=False)},
    }
    return row(ccn, cells)


def surveyed(ccn=A, day=SURVEYED, kind="Health Standard"):
    return row(ccn, {"Survey Date": day, "Type of Survey": kind})


def mds(ccn=A, code=410, value=2):
    return row(ccn, {"Measure Code": code, "Four Quarter Average Score": value})


def claims(ccn=A, code=521, value=20):
    return row(ccn, {"Measure Code": code, "Adjusted Score": value})


def qrp(ccn=A, code="S_038_02_ADJ_RATE", value=3):
    return {CCN: ccn, "Measure Code": code, "Score": value}


def averages(state="WY"):
    return {"State or Nation": state, **dated("2025-10")}


def cut_points(state="WY", last=33):
    ranges = ("0.000-9.000", "9.001-15.000", "15.001-21.000", f"21.001-{last}")
    return {"State": state} | {f"{5 - n} Stars": cell for n, cell in enumerate(ranges)}


def period(code="C_H_CMPL", first="10/01/2024", last="09/30/2025"):
    days = {"Data Collection Period From Date": first, "Data Collection Period Through Date": last}
    return {"Measure Code": code, **days, **dated("2025-10")}


def fined(ccn=A, amount=650):
    return row(ccn, {"Penalty Date": "2025-01-02", "Penalty Type": "Fine", "Fine Amount": amount})


def owned(ccn=A, name="Elm LLC"):
    return row(ccn, {"Owner Name": name})


def without(cells, *titles):
    return {title: cell for title, cell in cells.items() if title not in titles}


def write(name, *rows):
    """A CSV file. A row is blank under the titles that only other rows have."""
    titles = list(dict.fromkeys(title for cells in rows for title in cells))
    table(Path(name), titles, [[cells.get(title, "") for title in titles] for cells in rows])
    return name


def page(name, rows, offset, count):
    """A page of CMS's API, of a dataset of `count` rows."""
    body = {"results": rows, "count": count, "query": {"offset": offset}}
    Path(name).write_text(json.dumps(body, default=str), encoding="utf-8")
    return name


def pack(name, *files):
    Path(name).write_bytes(zipped({file: Path(file).read_bytes() for file in files}))
    return name


def origin(name, line=None):
    return Origin(Path(name).name, hashlib.sha256(Path(name).read_bytes()).hexdigest(), line)


def parts(*paths, states=()):
    return [part._replace(states=states) for part in gather(paths).parts]


def snapshots(*paths, month=None, states=()):
    releases = by_month(parts(*paths, states=states), month)
    return [Release(*release).scan(no_progress).snapshot() for release in releases.items()]


def read(*paths, **options):
    [snapshot] = snapshots(*paths, **options)
    return snapshot


def read_rows(*rows):
    return read(write("a.csv", *rows), month="2025-10")


def facts(snapshot):
    return {ccn: dict(listing.facts) for ccn, listing in snapshot.homes.items()}


def fact(snapshot, name):
    """By home, for the homes that have it."""
    return {ccn: known[name] for ccn, known in facts(snapshot).items() if name in known}


def citations(snapshot):
    """By home, the citations of all its surveys, as the log writes them."""
    return {
        ccn: [str(citation) for survey in surveys.values() for citation in survey.values()]
        for ccn, surveys in fact(snapshot, "citation_rows").items()
    }


def values(snapshot, table):
    return {ccn: event.values for ccn, event in fact(snapshot, table).items()}


def shared_events(snapshot):
    return [draft.event for draft in snapshot.shared]


def told(snapshot):
    """The warnings, but for those about columns that these short rows lack."""
    return [warning for warning in snapshot.warnings if ", but lacks " not in warning]


def refusal(reader, *args, **options):
    """The message with which the input is refused."""
    with pytest.raises(Refused) as caught:
        reader(*args, **options)
    return str(caught.value)
