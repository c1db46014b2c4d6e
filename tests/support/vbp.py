"""A state small enough to work by hand: six demonstration homes and two to compare them with."""

import json
from pathlib import Path

A, B, C, D, E, F = HOMES = [f"52640{n}" for n in range(1, 7)]
X, Y = COMPARISON = ["526411", "526412"]
LONG_STAY = ("adl_decline", "mobility_decline", "pressure_ulcers", "catheter", "restraints")
MEDICARE_DAYS = dict(zip(HOMES, (9000, 8000, 7000, 6000, 5000, 4000), strict=True))

# RN, agency RN, expected RN and aide hours; departures; short and long hospitalizations; the
# rate on every long-stay MDS measure; citations; revisits.
FIGURES = {
    A: (6000, 0, 0.5, 20000, 2, 4, 6, 5, ["F371 D"], 0),
    B: (5000, 1000, 0.5, 20000, 3, 6, 4, 4, ["F371 E", "K062 D"], 0),
    C: (5900, 0, 0.6, 20000, 4, 8, 5, 6, [], 0),
    D: (5000, 0, 0.5, 25000, 1, 10, 8, 7, ["F371 F"], 2),
    E: (4000, 0, 0.5, 18000, 5, 12, 10, 8, ["F323 G"], 0),
    F: (3000, 0, 0.5, 18000, 6, 14, 12, 9, ["F371 E"], 0),
}
AS_IN_BASE_YEAR = {C: F, F: C, D: E, E: D}  # whose figures each had then


def year(number, **more):
    span = {"first": f"{2008 + number}-07-01", "last": f"{2009 + number}-06-30"}
    return {"type": "vbp_year", "date": "2009-06-01", "year": number, **span, **more}


def enrolment(ccn, group, **more):
    return {"type": "vbp_enrolment", "ccn": ccn, "date": "2009-06-01", "group": group, **more}


def totals(kind, ccn, number, **figures):
    return {"type": f"vbp_{kind}", "ccn": ccn, "date": f"{2009 + number}-06-30", **figures}


def survey(ccn, day, *cited, kind="standard"):
    citations = [dict(zip(("tag", "severity"), c.split(), strict=True)) for c in cited]
    return {"type": "survey", "ccn": ccn, "date": day, "kind": kind, "citations": citations}


def life_safety(ccn, day, cited, **more):
    tag, severity = cited.split()
    head = {"type": "vbp_life_safety", "ccn": ccn, "date": day}
    return head | {"tag": tag, "severity": severity, **more}


def revisit(ccn, day, number):
    return {"type": "revisit", "ccn": ccn, "date": day, "survey_date": day, "number": number}


def hospital(ccn, number, short, long):
    sizes = {"short_stays": 100, "short_days": 2000, "long_days": 8000}
    counts = {"short_hospitalized": short, "long_hospitalizations": long}
    return totals("hospitalizations", ccn, number, **sizes, **counts)


def spending(number, demonstration, comparison):
    """Each group's dollars an episode and a day."""
    for homes, (episode, day) in ((HOMES, demonstration), (COMPARISON, comparison)):
        for ccn in homes:
            short = {"short_episodes": 200, "short_cost": 200 * episode}
            yield totals(
                "expenditures", ccn, number, **short, long_days=50_000, long_cost=50_000 * day
            )


def setting(years=(0, 1)):
    yield from map(year, years)
    for letter, ccn in zip("ABCDEF", HOMES, strict=True):
        yield {"type": "facility", "ccn": ccn, "date": "2008-01-01", "name": f"Home {letter}"}
        yield enrolment(ccn, "demonstration")
    yield from (enrolment(ccn, "comparison") for ccn in COMPARISON)


def measures(number, swaps=None):
    for ccn in HOMES:
        own = FIGURES[(swaps or {}).get(ccn, ccn)]
        rn, agency, expected, aide, left, short, long, rate, cited, revisits = own
        hours = {"rn_hours": rn, "lpn_hours": 5000, "aide_hours": aide}
        yield totals("payroll", ccn, number, **hours, departures=left, employee_days=3650)
        yield totals("agency", ccn, number, rn_hours=agency)
        days = {"resident_days": 10_000, "medicare_days": MEDICARE_DAYS[ccn]}
        mix = {"expected_rn": expected, "expected_licensed": 1, "expected_aide": 2}
        yield totals("census", ccn, number, **days, **mix)
        yield hospital(ccn, number, short, long)
        for measure in LONG_STAY:
            yield totals("mds_rate", ccn, number, measure=measure, rate=rate, sample=30)
        day = f"{2009 + number}-02-01"
        yield survey(ccn, day, *(c for c in cited if c[0] == "F"))
        yield from (life_safety(ccn, day, c) for c in cited if c[0] == "K")
        if revisits:
            yield revisit(ccn, day, revisits)
    yield from (hospital(ccn, number, 10, 10) for ccn in COMPARISON)


def state():
    return [
        *setting(),
        *measures(0, AS_IN_BASE_YEAR),
        *measures(1),
        *spending(0, (12_000, 48), (10_000, 50)),
        *spending(1, (12_500, 50), (11_000, 55)),
    ]


def jsonl(events, name="events.jsonl"):
    Path(name).write_text("".join(json.dumps(event) + "\n" for event in events))
    return name


def by_ccn(rows, name):
    return {row["ccn"]: row[name] for row in rows}
