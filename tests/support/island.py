"""A small state that is whole in each release, and ways to change what a release says of it."""

from support.monthly import MEASURES, Nation
from support.releases import PER_DAY, homes, staffed

HOME = "405001"
STARS = {"Health Inspection Rating": 4, "Staffing Rating": 3, "QM Rating": 3}
ABUSE = [(day, "NYN", 600, "D") for day in ("2024-05-10", "2026-01-10")]


def island():
    """Puerto Rico, whole. The first home has too few cases for a measure, so is an estimate."""
    case_mix = {f"Case-Mix {staff} {PER_DAY}": 4 for staff in ("RN", "Total Nurse")}
    listed = homes(8, "405", state="PR")
    for score, home in enumerate(listed, 1):
        home.columns = staffed(0.6, 4, 4) | case_mix | STARS
        home.columns["Total Weighted Health Survey Score"] = 4 * score
        home.columns["Rating Cycle 1 Number of Health Revisits"] = 1
    values = {(home.ccn, table): 5 for home in listed for table in MEASURES}
    return Nation(listed, values | {(HOME, "mds"): "", (HOME, "claims"): ""})


def cell(title, value):
    return lambda nation: nation.homes[0].columns.update({title: value})


def cited(*citations):
    return lambda nation: nation.homes[0].citations.extend(citations)


def whole(**changes):
    return lambda nation: vars(nation).update(changes)


def nothing(_):
    pass


def unstarred(nation):
    """So that only our own scores set the cut points."""
    for home in nation.homes:
        del home.columns["Health Inspection Rating"]
