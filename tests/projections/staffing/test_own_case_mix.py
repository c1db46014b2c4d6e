"""Which case mix adjusts a quarter's hours. CMS first rates 2024Q1 in July 2024, by PDPM."""

import pytest

from fivestar.projections.staffing.case_mix import CaseMix
from fivestar.projections.staffing.filings import Filed
from fivestar.projections.staffing.own_case_mix import chosen_case_mix
from support.case_mix import (
    NATIONAL,
    NO_NATION,
    SECOND_HAND,
    census,
    context,
    filings,
    hours,
    index,
    nation,
    provider_info,
)

NATION = nation()
INDEXED = CaseMix(
    hours(0.6, 4.8, 4.2),  # the nation's reported hours x 1.5 / 1.25
    NATIONAL,
    how="by a PDPM nursing index of 1.50000 as published, against the nation's 1.25",
    events=(1, 9),
)
CMS = provider_info(reported=hours(0.4, 2), case_mix=hours(0.5, 3), adjusted=hours(0.3, 2.5))
# Our hours are twice CMS's.
PUBLISHED = CaseMix(hours(0.5, 3), NATIONAL, hours(0.6, 5), "from CMS's ProviderInfo", (5,))
NO_INDEX = NO_NATION.format("index, reported and case-mix hours")


def chosen(*entries, quarter="2024Q1", month="2024-07", published=(), nations=(NATION,)):
    now, filed = context(month, *nations), Filed(quarter, reported=hours(0.8, 4))
    return chosen_case_mix(
        filings(*entries), filed, dict.fromkeys(published, CMS), now, now.edition
    )


def thin(seq=2, quarter="2024Q1"):
    return census(seq, quarter, pdpm={"PA1": 91})


def only(quarter="2024Q1", days="1,820"):
    return f"only 91 of the {days} resident days of {quarter} have a case-mix group"


def stands_in(mix, quarter, why="the ledger has no case mix for 2024Q1"):
    note = f"{why}; that of {quarter} stands in, so the star is an estimate"
    return mix._replace(notes=(note,)), quarter


def test_the_homes_own_beats_providerinfos():
    assert chosen(index(), index(2, "2023Q4"), published=["2024Q1"]) == (INDEXED, "2024Q1")


@pytest.mark.parametrize("own", [(), (thin(),), (census(2, pdpm={"XYZ": 1820}),)])
def test_providerinfos_beats_an_earlier_quarters_and_one_that_cannot_be_used(own):
    assert chosen(index(1, "2023Q4"), *own, published=["2024Q1"]) == (PUBLISHED, "2024Q1")


def test_the_latest_of_the_four_quarters_before_stands_in():
    assert chosen(index(1, "2023Q3"), index(2, "2023Q2")) == stands_in(INDEXED, "2023Q3")
    assert chosen(index(1, "2023Q1")) == stands_in(INDEXED, "2023Q1")


def test_an_earlier_providerinfo_goes_with_the_national_hours_of_its_own_time():
    then = nation("2024-04", 8, case_mix=hours(0.3, 3))
    found = chosen(published=["2023Q4"], nations=[then, NATION])
    assert found == stands_in(PUBLISHED._replace(national=hours(0.3, 3)), "2023Q4")


@pytest.mark.parametrize(
    ("own", "why"),
    [(thin(), only()), (census(2, pdpm={"XYZ": 1820}), "the table of nursing indexes lacks XYZ")],
)
def test_a_stand_in_says_why_the_quarters_own_would_not_do(own, why):
    found = chosen(index(1, "2023Q3"), own, thin(3, "2023Q4"))
    assert found == stands_in(INDEXED, "2023Q3", why)


def test_failing_all_else_the_latest_thin_case_mix_gives_an_estimate():
    unweighted = census(1, pdpm={"XYZ": 1820})
    found, quarter = chosen(unweighted, thin(2, "2023Q4"), thin(3, "2023Q3"))
    assert (quarter, found.events) == ("2023Q4", (2, 9))
    assert found.notes == (
        SECOND_HAND,
        f"{only('2023Q4', '1,840')}, so the star is an estimate; "
        "CMS's ProviderInfo or a case_mix_index event would settle it",
    )


@pytest.mark.parametrize(
    ("quarter", "month", "supply"),
    [
        (
            "2024Q1",
            "2024-08",
            "PDPM groups, a case_mix_index event or CMS's ProviderInfo of 2024-07",
        ),
        ("2023Q2", "2023-11", "RUG-IV groups or CMS's ProviderInfo of 2023-10"),
    ],
)
def test_with_none_in_five_quarters_it_says_what_would_supply_one(quarter, month, supply):
    note = (
        f"the hours cannot be adjusted without the case mix of {quarter}; "
        f"MDS records with {supply} would supply it"
    )
    found = chosen(index(1, "2022Q4"), census(2, quarter), quarter=quarter, month=month)
    assert found == (CaseMix(notes=(note,)), quarter)


def test_with_no_national_figures_it_says_so():
    how = "by a PDPM nursing index of 1.50000 as published"
    expected = CaseMix(how=how, lacking=NO_INDEX, notes=(NO_INDEX,))
    assert chosen(index(), nations=[]) == (expected, "2024Q1")


def test_the_quarters_own_national_figures_beat_later_ones_which_serve_with_a_note():
    later = nation("2024-10", 10)
    assert chosen(index(), month="2024-10", nations=[NATION, later]) == (INDEXED, "2024Q1")
    note = "the national figures are those of 2024-10, the latest in the ledger"
    expected = INDEXED._replace(events=(1, 10), notes=(note,))
    assert chosen(index(), month="2024-10", nations=[later]) == (expected, "2024Q1")


RUG_DAYS = {"rug_iv": {"PA1": 1840}}
BY_RUG_IV = "by RUG-IV minutes over 1,840 resident days"
APRIL = nation("2024-04")  # in which CMS would first rate 2023Q4


def outlasting(*entries, quarter="2023Q4", nations=(APRIL,)):
    """How a quarter's case mix is found in July 2024, the first month of PDPM."""
    return chosen(*entries, quarter=quarter, nations=nations)[0].how


@pytest.mark.parametrize("pdpm", [{}, {"PA1": 91}, {"XYZ": 1840}], ids=["none", "thin", "unknown"])
def test_a_quarter_that_outlasts_rug_iv_keeps_it_if_pdpm_will_not_do(pdpm):
    found, quarter = chosen(
        census(1, "2023Q4", pdpm=pdpm, **RUG_DAYS), quarter="2023Q4", nations=[APRIL]
    )
    assert (quarter, found.how, found.events, found.notes) == ("2023Q4", BY_RUG_IV, (1, 9), ())


def test_it_takes_pdpm_if_that_is_whole_or_is_all_that_there_is():
    how = "by a PDPM nursing index of 0.62000 over {} resident days, against the nation's 1.25"
    assert outlasting(census(1, "2023Q4", pdpm={"PA1": 1840}, **RUG_DAYS)) == how.format("1,840")
    assert outlasting(thin(1, "2023Q4")) == how.format(91)


def test_rug_iv_is_kept_only_for_an_overdue_quarters_own_groups_and_national_figures():
    assert outlasting(census(1, "2024Q1", **RUG_DAYS), quarter="2024Q1", nations=[NATION]) == ""
    assert outlasting(census(1, "2023Q4", **RUG_DAYS), nations=[NATION]) == ""
    assert outlasting(census(1, "2023Q3", **RUG_DAYS)) == ""
