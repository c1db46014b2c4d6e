"""Random histories of a small state and a territory, typed or released."""

import sqlite3
from contextlib import closing, suppress
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import strategies as st

from fivestar.events.codec import encode
from fivestar.ledger import Refused
from fivestar.ledger.folding.plain import Request, plain
from fivestar.ledger.store.file import reading
from fivestar.ledger.store.log import Log
from fivestar.ledger.store.tables import Tables
from fivestar.projections.facts.history import in_force
from support.events import about, event, state_of, survey
from support.releases import CCN, Listed, citations, provider_info, staffed, table

MONTHS = ["2025-05", "2025-06", "2025-07", "2025-09"]  # across a change of method, with a gap
HOMES = [f"535{n:03}" for n in range(1, 7)] + ["655001"]  # Guam's takes the nation's cut points
TAGS, LETTERS = [600, 689, 880], "DGJ"
START = [
    *state_of([4, 8, 8, 12, 20, 40], opened="2025-01-01"),
    *state_of([12], "655", opened="2025-01-01"),
]

days = st.integers(0, 330).map(lambda n: date(2024, 12, 1) + timedelta(n))


@st.composite
def typed_events(draw):
    """Batches of events, each of which names only what came before."""
    batches, cited, count = [], [], len(START)
    for _ in range(draw(st.integers(1, 6))):
        ccn, day = draw(st.sampled_from(HOMES)), draw(days)
        kind = draw(
            st.sampled_from(["survey"] * 3 + ["ruling"] * 3 + ["focus", "closure", "undo", "hours"])
        )
        if kind == "ruling" and cited:
            ccn, when, tag = draw(st.sampled_from(cited))
            type, more = draw(
                st.sampled_from(
                    [
                        ("dispute", {}),
                        ("idr_outcome", {"outcome": "deleted"}),
                        ("idr_outcome", {"outcome": "changed", "severity": "E"}),
                    ]
                )
            )
            new = about(type, str(max(day, when)), str(when), ccn, tag=tag, **more)
        elif kind == "focus":
            new = event(
                "special_focus", str(day), ccn, status=draw(st.sampled_from(["entered", "exited"]))
            )
        elif kind == "closure":
            new = event("closure", str(day), ccn)
        elif kind == "undo":
            new, cited = (
                {"type": "retraction", "date": str(day), "event": draw(st.integers(1, count))},
                [],
            )
        elif kind == "hours":
            hours = dict.fromkeys(("rn", "total", "weekend"), draw(st.integers(1, 6)))
            new = event("staffing_hours", str(day), ccn, reported=hours, adjusted=hours)
        else:
            tag = draw(st.sampled_from(TAGS))
            how = draw(st.sampled_from(["standard", "complaint", "infection_control"]))
            new = survey(str(day), f"F{tag} {draw(st.sampled_from(LETTERS))}", kind=how, ccn=ccn)
            cited.append((ccn, day, tag))
        count += 1
        batches.append(new | {"note": str(count)})
    return batches


def releases(dice):
    """For each month, some tables that list some homes, drifting at random from month to month."""
    pool = [
        (day, flags, tag)
        for day, flags in [
            ("2022-06-10", "NYN"),
            ("2023-03-01", "YYN"),
            ("2024-03-04", "YNN"),
            ("2024-06-10", "NYN"),
            ("2025-03-03", "YNN"),
            ("2025-03-09", "NYN"),
        ]
        for tag in TAGS[:2]
    ]
    forms = [None, None, ("D",), ("J",), ("J", "IDR")]
    state = {ccn: {row: dice.choice([None, ("D",), ("G",)]) for row in pool} for ccn in HOMES}
    found = {}
    for month in MONTHS:
        for _ in range(dice.randint(0, 4)):
            state[dice.choice(HOMES[:2])][dice.choice(pool)] = dice.choice(forms)
        absent = dice.choice([[], [], HOMES[:1], HOMES[2:]])
        listed = [
            Listed(
                ccn,
                ["2024-03-04", dice.choice(["2025-03-03"] * 5 + ["2025-04-20"])],
                [(*row, *form) for row, form in state[ccn].items() if form],
                staffed(dice.choice([0.3, 1.3]), 4, 4)
                | {
                    "Special Focus Status": dice.choice([""] * 9 + ["SFF"]),
                    "Rating Cycle 1 Number of Health Revisits": dice.choice([1, 1, 2]),
                    "Rating Cycle 1 Health Deficiency Score": dice.choice([8, 40]),
                    "Rating Cycle 2/3 Health Deficiency Score": 8,
                    "Health Inspection Rating": dice.choice([2, 3]),
                    "QM Rating": dice.choice([1, 5]),
                },
                name=dice.choice(["Old", "New"]),
                state="GU" if ccn == "655001" else "WY",
            )
            for ccn in HOMES
            if ccn not in absent
        ]
        tables = dice.choice(["pc", "pcq", "pd", "c", "cd"])
        found[month] = (listed, tables, dice.choice([1, 30]))
    return found


def written(folder, drawn):
    files = []
    for month, (listed, tables, value) in drawn.items():
        if "p" in tables:
            files.append(provider_info(folder / f"p{month}.csv", month, listed))
        if "c" in tables and any(home.citations for home in listed):
            files.append(citations(folder / f"c{month}.csv", month, listed))
        if "d" in tables:
            rows = [
                [h.ccn, day, "Health Standard", f"{month}-01"] for h in listed for day in h.standard
            ]
            header = [CCN, "Survey Date", "Type of Survey", "Processing Date"]
            files.append(table(folder / f"d{month}.csv", header, rows))
        if "q" in tables:
            codes = (401, 406, 407, 410, 434, 451, 479, 481, 521, 522, 551, 552)
            for title, own in (
                ("Four Quarter Average Score", codes[:8]),
                ("Adjusted Score", codes[8:]),
            ):
                rows = [[home.ccn, code, value, f"{month}-01"] for home in listed for code in own]
                files.append(
                    table(
                        folder / f"{title}{month}.csv",
                        [CCN, "Measure Code", title, "Processing Date"],
                        rows,
                    )
                )
    return files


def stored(ledger):
    with closing(sqlite3.connect(ledger.path)) as db:
        names = ("ratings", "ratings_history", "changes", "cut_points", "meta")
        return {name: sorted(db.execute(f"SELECT * FROM {name}"), key=repr) for name in names}


def assert_sound(ledger):
    """The read tables are what a rebuild gives, and each change's causes sum to it."""
    incremental = stored(ledger)
    ledger.rebuild()
    assert stored(ledger) == incremental
    if (
        incremental["ratings_history"]
        and min(r[3] for r in incremental["ratings_history"]) < ledger.current()
    ):
        for change in ledger.changes("2020-01").changes:
            if None not in (change.score_before, change.score_after):
                moved = Decimal(str(change.score_after)) - Decimal(str(change.score_before))
                assert sum(cause.points or 0 for cause in change.causes) == moved


def try_ingest(ledger, path):
    """An event that names one since retracted is refused, which is no matter here."""
    with suppress(Refused):
        ledger.ingest(path)


def assert_as_the_plain_fold(ledger, first):
    with reading(ledger.path) as db:
        tables = Tables(db)
        for refresh in plain(Log(db), Request(first, tables.meta("last"), changes=True)):
            month = refresh.month
            assert tables.ratings(month) == [sheet.rating for sheet in refresh.sheets]
            assert tables.cut_points(month) == refresh.cut_points
            assert sorted(tables.changes(month, month)) == sorted(refresh.changes)


def released(ledger):
    """The homes' events from releases that are in force, whatever their numbers."""
    with reading(ledger.path) as db:
        log = Log(db)
        events = (e for own in log.by_home(log.homes()).values() for _, e in in_force(own))
        return sorted(encode(event) for event in events if event.origin == "release")
