"""Random runs of whole monthly releases in which, as in CMS's, most homes stay as they were."""

from copy import deepcopy
from dataclasses import dataclass, field
from datetime import timedelta

from fivestar.events.months import first_day, shift, span
from fivestar.ledger import Ledger
from support.histories import assert_as_the_plain_fold, released
from support.releases import CCN, PER_DAY, Listed, citations, provider_info, staffed, table

# Between them: a pause in ageing, new quarters, and new rules for each domain.
STARTS = ["2025-05", "2025-07", "2025-10", "2026-02", "2026-05"]
# Puerto Rico is whole, Wyoming's cut points are estimates, and Guam borrows the nation's.
STATES = {"405": ("PR", 9), "535": ("WY", 5), "655": ("GU", 1)}
MEASURES = {
    "mds": ("Four Quarter Average Score", (401, 406, 407, 410, 434, 451, 479, 481)),
    "claims": ("Adjusted Score", (521, 522, 551, 552)),
    "qrp": ("Score", ("S_005_02_DTC_RS_RATE", "S_038_02_ADJ_RATE", "S_042_01_OBS_RATE")),
}
LACKING = ("qrp", "citations", "averages")
CHOICES = {
    "Health Inspection Rating": [1, 3, 5, ""],
    "Total Weighted Health Survey Score": [4, 8, 40, ""],
    "Overall Rating": [2, 4],
    "Staffing Rating": [1, 4, ""],
    "QM Rating": [1, 3, 5, ""],
    "Long-Stay QM Rating": [2, 5],
    "Short-Stay QM Rating": [2, 5],
    "QM Rating Footnote": [""] * 5 + [20],
    "Special Focus Status": [""] * 7 + ["SFF"],
    "Chain Name": ["", "Acme"],
    "Rating Cycle 1 Number of Health Revisits": [1, 1, 3],
    "Total nursing staff turnover": [20, 70],
    f"Reported RN {PER_DAY}": [0.3, 1.3, 0.6, ""],
}


@dataclass
class Nation:
    homes: list
    values: dict  # by CCN and table; "" is too few cases, and None is no rows
    average: int = 5
    case_mix: float = 4
    absent: set = field(default_factory=set)  # homes and tables
    has_lines: bool = False  # CMS's cut points
    lag: int | None = None  # in months, if the release states its complaint years


def monthly(dice, count):
    """By month, what each release says."""
    first = dice.choice(STARTS)
    homes = [
        _home(dice, f"{prefix}{n:03}", state, first)
        for prefix, (state, size) in STATES.items()
        for n in range(1, size + 1)
    ]
    values = {
        (h.ccn, t): dice.choice([2, 2, 2, 9, 9, 9, "", "", None]) for h in homes for t in MEASURES
    }
    nation, found = Nation(homes, values), {}
    for month in span(first, shift(first, count - 1)):
        found[month] = nation = deepcopy(nation)
        for _ in range(dice.randint(1, 4)):
            _change_a_home(dice, nation, month)
        nation.absent = {dice.choice([None] * 16 + [*LACKING, "WY", "405002"])}
        nation.has_lines ^= dice.random() < 0.2
        nation.lag = dice.choice([nation.lag] * 8 + [None, 0, 1])
        nation.average = dice.choice([nation.average] * 10 + [1, 20])
        nation.case_mix = dice.choice([nation.case_mix] * 10 + [2, 6])
    return found


def _home(dice, ccn, state, month):
    standard = [_day(dice, month, 1, 12), _day(dice, month, 13, 24)]
    cited = [_citation(dice, day, "YNN") for day in standard]
    for _ in range(dice.randint(0, 2)):  # near the ages at which they move
        back = dice.choice([12, 24, 36])
        cited.append(
            _citation(dice, _day(dice, month, back - 5, back), dice.choice(["NYN", "YYN"]))
        )
    columns = staffed(0.6, 4, 4) | {f"Case-Mix {n} {PER_DAY}": 4 for n in ("RN", "Total Nurse")}
    columns |= {title: dice.choice(choices) for title, choices in CHOICES.items()}
    return Listed(ccn, standard, cited, columns, state=state)


def _day(dice, month, nearest, furthest):
    return f"{shift(month, -dice.randint(nearest, furthest))}-{dice.randint(10, 19)}"


def _citation(dice, day, flags):
    return day, flags, dice.choice([600, 600, 689, 880]), dice.choice("DDFGJ")


def _change_a_home(dice, nation, month):
    home, day = dice.choice(nation.homes), _day(dice, month, 1, 1)
    match dice.choice(["survey", "complaint", "ruling", "drop", "values", "name", "cell", "cell"]):
        case "survey":
            home.standard.append(day)
            home.citations.append(_citation(dice, day, "YNN"))
        case "complaint":
            home.citations.append(_citation(dice, day, "NYN"))
        case "ruling" if home.citations:
            home.citations[0] = (*home.citations[0][:3], *dice.choice([["K"], ["K", "IDR"]]))
        case "drop" if home.citations:
            home.citations.remove(min(home.citations))
        case "values":
            nation.values[home.ccn, dice.choice(list(MEASURES))] = dice.choice([1, 30, "", None])
        case "name":
            home.name = f"Sold in {month}"
        case _:
            title = dice.choice(list(CHOICES))
            home.columns[title] = dice.choice(CHOICES[title])


def saved(folder, month, nation):
    folder, day = folder / month, f"{month}-01"
    homes = [home for home in nation.homes if nation.absent.isdisjoint((home.ccn, home.state))]
    provider_info(folder / "provider.csv", month, homes)
    if "citations" not in nation.absent:
        citations(folder / "citations.csv", month, homes)
    for name in sorted(MEASURES.keys() - nation.absent):
        title, codes = MEASURES[name]
        given = [(home.ccn, nation.values[home.ccn, name]) for home in homes]
        rows = [
            [ccn, code, 3 if value == "" and code != codes[0] else value, day, day]
            for ccn, value in given
            for code in codes
            if value is not None
        ]
        header = [CCN, "Measure Code", title, "Start Date", "Processing Date"]
        table(folder / f"{name}.csv", header if name == "qrp" else _undated(header), rows)
    if "averages" not in nation.absent:
        header = ["State or Nation", "QM401", "QM521", "Processing Date"]
        header += [f"Case-Mix {staff} {PER_DAY}" for staff in ("RN", "Total Nurse")]
        figures = [nation.average, nation.average, day, nation.case_mix, nation.case_mix]
        table(folder / "averages.csv", header, [[of, *figures] for of in ("NATION", "WY", "PR")])
    if nation.has_lines:
        header = ["State", "5 Stars", "4 Stars", "3 Stars", "2 Stars", "Processing Date"]
        line = 4 + int(month[5:])
        rows = [[state, line, 2 * line, 3 * line, 4 * line, day] for state in ("PR", "WY")]
        table(folder / "lines.csv", header, rows)
    if nation.lag is not None:
        end = shift(month, -nation.lag)
        ends = [f"Data Collection Period {which} Date" for which in ("From", "Through")]
        row = ["C_H_CMPL", first_day(shift(end, -12)), first_day(end) - timedelta(1), day]
        table(folder / "intervals.csv", ["Measure Code", *ends, "Processing Date"], [row])
    return folder


def ingest(ledger, folder, month, nation):
    ledger.ingest(saved(folder, month, nation))


def assert_as_in_one_ingest(folder, releases, own=(), edit=lambda files: None):
    """Which compares every home in every month, oldest first. The user's `own` files come first."""
    ledger, at_once = Ledger(folder / "a.db"), Ledger(folder / "b.db")
    for file in own:
        ledger.ingest(file), at_once.ingest(file)
    for month, nation in releases.items():
        edit(files := saved(folder, month, nation))
        ledger.ingest(files)
    at_once.ingest(*(folder / month for month in releases))
    assert released(ledger) == released(at_once)
    assert_as_the_plain_fold(ledger, min(releases))
    return ledger


def _undated(header):
    return [title.replace("Start Date", "Note") for title in header]
