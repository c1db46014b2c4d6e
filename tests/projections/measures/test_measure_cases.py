"""The rule cases of cases.toml, and the manual's own example."""

import re
import tomllib
from datetime import timedelta
from pathlib import Path

import pytest

from fivestar.events.errors import Refused
from fivestar.events.readers.mds_records.record import Record
from fivestar.projections.measures.outcomes import Quarter
from fivestar.projections.measures.rates import measure_homes

DATA = tomllib.loads(Path(__file__).with_name("cases.toml").read_text(encoding="utf-8"))
QUARTER = Quarter("2026Q1")
ASKED = {*QUARTER.items(), "A0900", "A1600", "A2000", "A2300", *(f"A0310{x}" for x in "ABFH")}
KINDS = {
    "entry": {"A0310F": "01", "A1700": "1"},
    "reentry": {"A0310F": "01", "A1700": "2"},
    "admission": {"A0310A": "01"},
    "five_day": {"A0310B": "01"},
    "quarterly": {"A0310A": "02"},
    "other": {},
    "discharge": {"A0310F": "10"},
    "leave": {"A0310F": "11"},
    "death": {"A0310F": "12"},
    "part_a_end": {"A0310F": "10", "A0310H": "1", "O0425C1": "100"},
}
HEALTHY = {item: "0" for item in QUARTER.items() if not item.startswith(("A2400", "GG", "ITM"))}
HEALTHY |= {i: "06" for i in QUARTER.items() if re.match(r"GG01[37]0[A-J]", i)}
HEALTHY |= {"A0310A": "99", "A0310B": "99", "A0310F": "99", "A0900": "19560101", "C0500": "15"}


def resident(written, changes="", last=QUARTER.last):
    def day(offset):
        return f"{last + timedelta(int(offset)):%Y%m%d}"

    records = {}
    for each in DATA["residents"].get(written, written).split(";"):
        name, kind, offset, *items = each.split()
        records[name] = {":": kind, "@": offset, **dict(item.split("=") for item in items)}
    for change in changes.split():
        if change.startswith("-"):
            del records[change[1:]]
        else:
            name, item, sign, value = re.fullmatch(r"(\w+)\.?(\w*)([=@:])(.*)", change).groups()
            records[name][item or sign] = value
    for own in records.values():
        kind, target = KINDS[own.pop(":")], day(own.pop("@"))
        dates = {item: day(own[item]) for item in ("A1600", "A2400B", "A2400C") if item in own}
        items = HEALTHY | kind | dict.fromkeys(("A1600", "A2000", "A2300"), target) | own | dates
        yield Record({item: items[item] for item in ASKED & items.keys()}, "cases.toml", 1)


def outcomes(code, records, quarter=QUARTER):
    return [each for each in quarter.outcomes(records) if each.measure.code == code]


@pytest.mark.parametrize(
    "case", DATA["case"], ids=lambda c: f"{c['measure']} {c.get('covariate', c['guide'])}"
)
def test_rule_case(case):
    rows = [row for line in case["table"].splitlines() if (row := line.partition("#")[0].strip())]
    for row in {row.replace("$x", x) for row in rows for x in case.get("each", "-").split()}:
        changes, expected = map(str.strip, row.split("|"))
        results = [
            str(each.covariates()[case["covariate"]])
            if "covariate" in case
            else each.excluded.partition(":")[0] or ("in" if each.findings else "out")
            for each in outcomes(case["measure"], resident(case["records"], changes))
        ]
        assert (results or ["none"]) == [expected], row


@pytest.mark.parametrize(
    ("code", "records", "changes", "why"),
    [
        ("401", "long", "prior@{}", "8"),
        ("451", "long", "prior@{}", "8"),
        ("479", "long", "-prior target@{}", "3"),
        ("434", "short", "entry@-95 initial@{}", "footnote 10"),
    ],
)
def test_assessments_count_from_1_october_2023(code, records, changes, why):
    quarter = Quarter("2023Q4")
    for offset, expected in ((-91, ""), (-92, why)):
        own = resident(records, changes.format(offset), quarter.last)
        assert outcomes(code, own, quarter)[0].excluded.partition(":")[0] == expected


def test_a_quarter_of_section_g_is_refused_by_name():
    with pytest.raises(Refused, match="2023Q3 needs section G"):
        Quarter("2023Q3")


def rate(code, changes, models=None):
    residents = {str(n): list(resident("long", each)) for n, each in enumerate(changes)}
    found = measure_homes({"015009": residents}, QUARTER, models or {})
    return next(rate for rate in found.rates if rate.measure == code)


@pytest.mark.parametrize(
    ("changes", "percent"),
    [
        ("prior.H0400=2 prior.M0300B1=1", 10.21),
        ("", 0.90),
        ("prior.H0400=2", 1.31),
        ("prior.M0300B1=1", 7.28),
    ],
)
def test_the_manuals_catheter_example(changes, percent):
    assert float(rate("406", [changes]).expected) == pytest.approx(percent, abs=0.005)


def test_a_rate_is_adjusted_only_with_a_national_mean():
    home = ["target.H0100A=1", *[""] * 9]
    assert rate("406", home)[4:7] == (10, None, "observed")
    # Odds of 1/9, over the expected exp(-4.6962) = 0.0091299, times the nation's 1/99: 0.122930.
    found = rate("406", home, {"406": {"national": 1}})
    assert float(found.adjusted) == pytest.approx(100 * 0.122930 / 1.122930, abs=1e-3)
    assert found.basis == "adjusted"


@pytest.mark.parametrize(
    ("code", "records", "changes", "quarter"),
    [
        ("407", "long", "target.I2300=1", "2026Q2"),
        ("410", "long", "target.J1900C=1", "2027Q1"),  # 11 March + 3 x 91 days is within 275
        ("410", "long", "old.J1900C=1", "2026Q2"),
        ("410", "long", "target.J1900C=1 target:discharge", "2026Q2"),
        ("434", "short", "target.N0415A1=1", "2026Q3"),
        ("434", "short", "-target middle.N0415A1=1", "2026Q2"),  # a long stay by then
        ("S_038", "part_a", "last.M0300B1=1", "2027Q1"),
    ],
)
def test_when_a_resident_drops_out(code, records, changes, quarter):
    assert QUARTER.drops_out(outcomes(code, resident(records, changes))[0]) == quarter


def expected_score(changes, quarter=QUARTER):
    """Admitted at 40, far from the cap of 60."""
    weak = " ".join(f"first.GG0170{activity}1=01" for activity in "ACDE")
    (outcome,) = outcomes("S_042", resident("part_a", f"{weak} {changes}"), quarter)
    return quarter.function.score(outcome.case).expected


def added(changes, quarter=QUARTER):
    return expected_score(changes, quarter) - expected_score("", quarter)


def weight(*names):
    return pytest.approx(sum(QUARTER.function.weights[name] for name in names))


@pytest.mark.parametrize("row", DATA["function_covariates"].strip().splitlines())
def test_a_covariate_of_discharge_function(row):
    ways, names = row.split("|")
    for way in ways.split(","):
        changes = " ".join(each if "." in each else f"first.{each}" for each in way.split())
        assert added(changes) == weight(*names.split()), way


def test_a_primary_condition_is_not_also_a_comorbidity():
    weights = QUARTER.function.weights
    condition = weights["neuro_progressive"] + 40 * weights["function_x_neuro_progressive"]
    assert added("first.I0020=06 first.I5200=1") == pytest.approx(condition)


def test_diagnoses_count_once_and_only_with_their_categories():
    coded = Quarter("2026Q1", {"E119": {19}})
    assert added("first.I8000A=E11.9^^") == 0
    assert added("first.I8000A=E11.9^^", coded) == weight("hcc_18_19")
    assert added("first.I8000A=E11.9^^ first.I2900=1", coded) == weight("hcc_18_19")
