"""Which values, averages and audits a refresh scores a home by."""

from datetime import date

import pytest

from fivestar.events.audits import Audit
from fivestar.events.base import Entry
from fivestar.events.release import Averages, Published
from fivestar.projections.facts.context import Context, Population
from fivestar.projections.facts.record import Record
from fivestar.projections.quality.inputs import QualityInputs, Sanction, gather
from support.quality import refresh

CCN = "535001"


def gathered(*entries, month="2023-05", shared=(), population=None):
    record, context = Record(CCN), Context(shared)
    record.apply(entries)
    context.advance(month)
    context.population = population
    return gather(record, context, context.edition)


def listed(month, covers, quality=3, **more):
    day, covers = date.fromisoformat(f"{month}-01"), frozenset(covers.split())
    return Entry(50, Published(ccn=CCN, date=day, covers=covers, quality=quality, **more))


def released(month, table, code):
    """One of CMS's tables, and the word that a release had it."""
    values = refresh({code: 1}, day=f"{month}-01", origin="release", table=table)
    return values, listed(month, table, None)


def averages(state, **values):
    return Entry(60, Averages(date=date(2023, 1, 1), state=state, values=values))


def audit(seq, day, outcome="failed", kind="schizophrenia", **more):
    return Entry(
        seq, Audit(ccn=CCN, date=date.fromisoformat(day), kind=kind, outcome=outcome, **more)
    )


def test_a_home_of_which_nothing_is_known():
    assert gathered() == QualityInputs({}, {}, {}, "WY", None, False)
    assert gathered() == QualityInputs({}, {}, {}, "WY")


def test_the_averages_are_those_of_the_homes_state():
    values, shared = refresh({"410": 1}), [averages("WY", ls_uti=2), averages("NV", ls_uti=9)]
    assert gathered(values, shared=shared) == QualityInputs(
        {"410": values}, {"ls_uti": 2}, {}, "WY"
    )


def test_in_2008_the_states_homes_give_the_quintiles_and_any_average_that_was_not_given():
    quintiles = {"ls_adl": (1, 2, 3, 4)}
    population = Population(None, {"WY": {"ls_uti": 7, "ls_pain": 8}}, {"WY": quintiles})
    found = gathered(shared=[averages("WY", ls_uti=2)], population=population)
    assert found == QualityInputs({}, {"ls_uti": 2, "ls_pain": 8}, quintiles, "WY")
    elsewhere = Population(None, {"NV": {"ls_uti": 7}}, {"NV": quintiles})
    assert gathered(population=elsewhere) == QualityInputs({}, {}, {}, "WY")


@pytest.mark.parametrize("unvalidated", [True, False])
def test_the_last_release_with_the_star_says_whether_the_data_were_validated(unvalidated):
    earlier = listed("2023-03", "quality", quality_unvalidated=not unvalidated)
    last = listed("2023-04", "quality", quality_unvalidated=unvalidated)
    assert gathered(earlier, last, listed("2023-05", "mds")).unvalidated is unvalidated


TABLES = {"mds": "410", "claims": "551", "qrp": "S_038"}


@pytest.mark.parametrize("old", TABLES)
def test_a_table_lapses_once_cms_has_rated_a_later_quarter(old):
    entries = [
        entry
        for table, code in TABLES.items()
        for entry in released("2023-03" if table == old else "2023-04", table, code)
    ]

    def codes(*more):
        return set(gathered(*entries, *more).sources)

    assert codes(listed("2023-05", "quality")) == set(TABLES.values()) - {TABLES[old]}
    assert codes(listed("2023-03", "quality")) == set(TABLES.values())
    assert codes(listed("2023-05", "quality", None)) == codes() == set(TABLES.values())


@pytest.mark.parametrize(("day", "codes"), [("2023-03-01", []), ("2023-03-02", ["ls_falls"])])
def test_typed_values_lapse_if_a_refresh_of_an_earlier_quarter_knew_them(day, codes):
    found = gathered(refresh({"ls_falls": 1}, day=day), listed("2023-05", "quality"))
    assert list(found.sources) == codes


def test_a_table_that_a_release_repeats_unchanged_stays_with_what_was_typed_over_it():
    typed = refresh({"407": 1, "551": 1, "ls_uti": 1}, 2, "2023-02-01")
    entries = *released("2023-01", "mds", "410"), typed, listed("2023-04", "mds quality")
    assert list(gathered(*entries).sources) == ["410", "407"]


def test_cmss_values_lapse_only_with_a_table_that_a_release_is_known_to_have_had():
    values, _ = released("2023-01", "mds", "410")
    typed = refresh({"551": 1}, 2, "2023-01-01")
    assert gathered(values, typed, listed("2023-04", "quality")).sources == {"410": values}


@pytest.mark.parametrize(
    ("given", "month", "sanction"),
    [
        ({}, "2023-07", ("one_star", "2023-08", 9)),
        ({}, "2023-08", ("minimum", "2024-02", 9)),
        ({}, "2024-01", ("minimum", "2024-02", 9)),
        ({}, "2024-02", None),
        ({"months": 9}, "2023-10", ("one_star", "2023-11", 9)),
        ({"months": 9}, "2023-11", ("minimum", "2024-05", 9)),
        ({"outcome": "unanswered"}, "2023-08", ("minimum", "2024-02", 9)),
        ({"outcome": "admitted"}, "2023-07", ("suppressed", "2023-08", 9)),
        ({"outcome": "admitted"}, "2023-08", None),
        ({"outcome": "passed"}, "2023-02", None),
        ({"kind": "pbj"}, "2023-02", None),
    ],
)
def test_an_audit_costs_the_star_for_six_refreshes_and_the_measure_for_twelve(
    given, month, sanction
):
    found = gathered(audit(9, "2023-01-15", **given), month=month).sanction
    assert found == (sanction and Sanction(*sanction))


def test_audits_cost_nothing_before_2023():
    assert gathered(audit(9, "2022-11-15"), month="2022-12").sanction is None
