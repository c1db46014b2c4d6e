"""Groups and years, and their random assignment."""

from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fivestar.events.base import Draft, Origin
from fivestar.events.readers.vbp.homes import Applicant
from fivestar.events.vbp import Agency
from fivestar.ledger import Refused
from fivestar.ledger.vbp.api import Demonstration
from fivestar.projections.vbp.assignment import assign
from fivestar.projections.vbp.rulebook import load_rules
from support.vbp import A, B, X, enrolment, hospital, jsonl, life_safety, totals, year

BOTH = [enrolment(A, "demonstration"), enrolment(X, "comparison")]


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([*BOTH, enrolment(A, "comparison")], f"line 3: home {A} is in both groups"),
        ([enrolment(A, "demonstration")], "line 1: the comparison group of WI is empty"),
        ([*BOTH, year(1)], "line 3: the demonstration has no base year"),
        ([year(0, state="AZ"), year(1, state="WI")], "line 2: WI has no base year"),
        ([year(0), year(2)], "line 2: year 2 needs a year 1"),
        ([year(0), year(1, first="2009-06-30")], "year 1 begins before the base year ends"),
        ([year(0), year(0, first="2008-08-01")], "line 2: the base year is already set"),
        ([*BOTH, totals("payroll", A, 0, rn_hours=-8)], "line 3: rn_hours: '-8' is negative"),
        ([*BOTH, hospital(B, 0, 1, 1)], f"line 3: home {B} is in neither group"),
        ([*BOTH, hospital(A, 0, 1, 1), hospital(A, 0, 2, 2)], "line 4: a second vbp_hospital"),
        ([*BOTH, hospital(A, 0, 101, 1)], "line 3: more short stays were hospitalized"),
        ([*BOTH, life_safety(A, "2009-02-01", "F323 G")], "F323 is not a life-safety tag"),
    ],
)
def test_bad_events(refused, events, message):
    assert message in refused("ingest", jsonl(events))


def test_a_home_moves_by_a_correction_only(enrolled, refused, add):
    assert "in both groups" in refused("ingest", jsonl([enrolment(A, "comparison")]))
    [row] = enrolled.ledger.events(A, "vbp_enrolment")
    add(enrolment(A, "comparison", corrects=row.seq))
    assert len(enrolled.states()[0].group("comparison")) == 3


@pytest.mark.parametrize(("day", "then"), [("2009-06-01", 3), ("2010-08-01", 2)])
def test_a_home_retracted_and_enrolled_again_has_one_group_in_the_past(enrolled, add, day, then):
    [row] = enrolled.ledger.events(A, "vbp_enrolment")
    add({"type": "retraction", "event": row.seq, "date": "2010-08-01"})
    add(enrolment(A, "comparison", date=day))
    [state] = Demonstration(enrolled.ledger, as_of="2010-07").states()
    assert (len(state.group("comparison")), len(state.homes)) == (then, 8)


def test_a_comparison_group_that_is_retracted_is_missed(worked, refused, add):
    rows = [r for r in worked.ledger.events(type="vbp_enrolment") if r.event.group == "comparison"]
    add(*({"type": "facility", "ccn": row.ccn, "date": "2008-01-01"} for row in rows))
    add(*({"type": "retraction", "event": row.seq, "date": "2010-08-01"} for row in rows))
    assert "the comparison group of WI is empty" in refused("vbp", "pay")


def test_negative_hours_made_in_python(enrolled):
    event = Agency(ccn=A, date=date(2009, 6, 30), rn_hours=Decimal(-1))
    with pytest.raises(Refused, match="negative"):
        enrolled.ledger.append([Draft(event, Origin("test"))])


def test_a_states_own_year_lies_over_the_common_one(enrolled, add):
    add(year(1, state="WI", last="2010-03-31"))
    assert enrolled.states()[0].year(1).last == date(2010, 3, 31)


applicants = st.lists(
    st.tuples(
        st.sampled_from(["WI", "AZ"]), st.sampled_from(["urban", "rural"]), st.integers(9, 250)
    ),
    min_size=1,
    max_size=60,
)


@given(applicants, st.integers(0, 99))
def test_groups_are_even_in_each_state_and_stratum(traits, seed):
    homes = [Applicant(f"5250{n:02}", s, None, (t,), beds) for n, (s, t, beds) in enumerate(traits)]
    found = assign(homes, seed, date(2009, 6, 1), load_rules().assignment)
    assert found == assign(homes[::-1], seed, date(2009, 6, 1), load_rules().assignment)
    lead = Counter()
    for each in found:
        for key in (each.state, (each.state, each.stratum)):
            lead[key] += 1 if each.group == "demonstration" else -1
    assert len(found) == len(homes) and set(lead.values()) <= {-1, 0, 1}


def test_assign(fivestar, refused):
    rows = [f"5250{n:02},{'YN'[n % 2]},For profit - Corporation,{49 + n % 2}" for n in range(24)]
    Path("homes.csv").write_text("\n".join(["CCN,Urban,Ownership,Beds", *rows]))
    args = ("vbp", "assign", "homes.csv", "--date", "2009-06-01", "--format", "csv", "--seed")
    other = fivestar(*args, 2, "--dry-run")
    assert not Path("fivestar.db").exists()
    first = fivestar(*args, 1)
    assert first.rows != other.rows and "Not stratified by hospital_based" in first.text
    assert Counter(row["stratum"] for row in first.rows if row["group"] == "comparison") == {
        "urban, forprofit, 0-49 beds": 6,
        "rural, forprofit, 50-99 beds": 6,
    }
    assert "Nothing new" in fivestar(*args, 1).text
    assert "in both groups" in refused(*args, 2)
    Path("homes.csv").write_text("ccn,beds\n525001,5\n525001,6\n")
    assert "line 3: home 525001 is also on line 2" in refused(*args, 1)


def test_cms_provider_file_serves_as_applicants(fivestar, shared):
    [file] = (shared / "cms" / "2026-02-AL").glob("*ProviderInfo*")
    rows = fivestar("vbp", "assign", file, "--seed", 1, "--format", "csv").rows
    assert Counter(row["group"] for row in rows) == {"demonstration": 29, "comparison": 29}
