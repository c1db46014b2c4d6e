"""One quarter's case mix: by RUG-IV minutes, by a PDPM index, or as CMS has published it."""

from decimal import Decimal

import pytest

from fivestar.events.staffing import Hours
from fivestar.projections.rules import Edition, Rulebook
from fivestar.projections.staffing.case_mix import (
    CaseMix,
    national_averages,
    own_case_mix,
    published_case_mix,
)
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

RUG_IV, PDPM = Rulebook().edition("2024-06"), Rulebook().edition("2024-07")
NATION = nation()


def own(*entries, under=PDPM, national=NATION):
    return own_case_mix(filings(*entries), "2024Q1", national, under)


def with_indexes(**indexes):
    """The user's own table, in an edition that is event 3."""
    key = "submissions.nursing_indexes"
    return Edition({**PDPM.rules, key: PDPM.rules[key]._replace(value=indexes, event=3)}, {})


def test_a_case_mix_has_nothing_until_it_is_given():
    assert CaseMix() == (Hours(), None, Hours(), "", (), None, None, ())


@pytest.mark.parametrize(
    ("months", "found"),
    [
        ("2024-06 2024-10", None),
        ("2024-06 2024-07 2024-10", "2024-07"),
        ("2024-07 2024-09 2024-10", "2024-09"),
    ],
)
def test_the_national_figures_are_the_last_of_the_three_refreshes_to_rate_a_quarter(months, found):
    given = {month: nation(month, seq) for seq, month in enumerate(months.split(), 1)}
    assert national_averages("2024Q1", context("2024-12", *given.values())) == given.get(found)


def test_the_last_published_index_scales_the_nations_reported_hours_and_beats_the_records():
    found = own(index(1, value="9"), index(2, value="8"), index(3), census(4, pdpm={"PA1": 1820}))
    how = "by a PDPM nursing index of 1.50000 as published, against the nation's 1.25"
    assert found == CaseMix(hours(0.6, 4.8, 4.2), NATIONAL, how=how, events=(3, 9))  # x 1.5 / 1.25


def test_pdpm_groups_are_weighted_by_their_resident_days():
    found = own(census(pdpm={"ES3": 455, "PA1": 1365}))  # (3.84 + 3 x 0.62) / 4 = 1.425
    how = "by a PDPM nursing index of 1.42500 over 1,820 resident days, against the nation's 1.25"
    expected = hours(0.57, 4.56, 3.99)  # x 1.14
    assert found == CaseMix(expected, NATIONAL, how=how, events=(1, 9), notes=(SECOND_HAND,))


def test_the_users_own_indexes_need_no_caveat_but_groups_from_items_do():
    found = own(census(pdpm={"PA1": 1820}, pdpm_from_items=1200), under=with_indexes(PA1=2))
    assert found.hours == hours(0.8, 6.4, 5.6)  # x 2 / 1.25
    assert found.notes == (
        "the PDPM groups of 1,200 resident days were worked out from MDS items, "
        "by a second-hand account of CMS's grouper",
    )


def test_groups_need_a_table_of_indexes():
    assert own(census(pdpm={"PA1": 1820}), under=with_indexes()) == CaseMix(
        lacking="the PDPM groups cannot be weighted: ingest a table of each nursing group's "
        "index, or the home's published index as a case_mix_index event"
    )


def test_eight_of_the_groups_that_the_table_lacks_are_named():
    groups = ["PA1", "PA2", "ES3", "ES2", "ES1", "CA2", "CA1", "BAB2", "BAB1", "HDE1", "LDE1"]
    assert own(census(pdpm=dict.fromkeys(groups, 1)), under=with_indexes(PA1=1)) == CaseMix(
        lacking="the table of nursing indexes lacks BAB1, BAB2, CA1, CA2, ES1, ES2, ES3, HDE1 "
        "and 2 more"
    )


@pytest.mark.parametrize(
    "national",
    [
        None,
        nation(case_mix_index=None),
        nation(reported=hours(0.5, 4)),
        nation(case_mix=hours(None, 3.2, 2.8)),
    ],
)
def test_pdpm_needs_every_national_figure(national):
    assert own(index(), national=national) == CaseMix(
        how="by a PDPM nursing index of 1.50000 as published",
        lacking=NO_NATION.format("index, reported and case-mix hours"),
    )


# Table A1: RUC has 27.80 RN minutes of 243.16, and RUX 68.37 of 310.92. AAA is no group.
RUG_DAYS = {"RUC": 1200, "RUX": 600, "AAA": 20}
RUG_MIX = CaseMix(
    Hours(Decimal("123.97") / 3 / 60, Decimal("797.24") / 3 / 60),
    how="by RUG-IV minutes over 1,800 resident days",
)


def test_rug_iv_hours_are_the_mean_of_the_valid_groups_minutes_and_an_index_plays_no_part():
    found = own(census(rug_iv=RUG_DAYS), index(2), under=RUG_IV)
    assert found.hours.rn == pytest.approx(RUG_MIX.hours.rn)
    assert found.hours.total == pytest.approx(RUG_MIX.hours.total)
    assert found == RUG_MIX._replace(hours=found.hours, national=NATIONAL, events=(1, 9))


@pytest.mark.parametrize(
    "national", [None, nation(case_mix=hours(0.4)), nation(case_mix=hours(None, 3.2))]
)
def test_rug_iv_needs_the_nations_rn_and_total_hours(national):
    found = own(census(rug_iv=RUG_DAYS), under=RUG_IV, national=national)
    assert found == RUG_MIX._replace(hours=found.hours, lacking=NO_NATION.format("case-mix hours"))


SYSTEMS = pytest.mark.parametrize(("system", "under"), [("rug_iv", RUG_IV), ("pdpm", PDPM)])


@SYSTEMS
def test_with_no_days_in_the_editions_groups_there_is_no_case_mix(system, under):
    other = "pdpm" if system == "rug_iv" else "rug_iv"
    assert own(under=under) is None
    assert own(census(**{other: {"PA1": 1820}}), under=under) is None
    assert own(census(**{system: {"PA1": 0}}), under=under) is None


@SYSTEMS
def test_the_last_whole_census_with_groups_counts(system, under):
    groups = {system: {"PA1": 1820}}
    given = census(1, **groups), census(2, **groups), census(3, provisional=True, **groups)
    assert own(*given, census(4), under=under).events == (2, 9)


@SYSTEMS
@pytest.mark.parametrize(
    ("days", "awaiting", "is_thin"),
    [(1638, 0, False), (1637, 0, True), (1620, 20, False), (1619, 20, True)],
)
def test_nine_days_in_ten_need_a_group_once_one_is_due(system, under, days, awaiting, is_thin):
    found = own(census(awaiting_group=awaiting, **{system: {"PA1": days}}), under=under)
    thin = f"only {days:,} of the 1,820 resident days of 2024Q1 have a case-mix group"
    assert found.thin == (thin if is_thin else None)


@pytest.mark.parametrize(("in_records", "in_sheet"), [(20, 10), (10, 20)])
def test_the_grouped_days_are_set_against_the_larger_of_two_censuses(in_records, in_sheet):
    found = own(census(1, residents=in_records, pdpm={"PA1": 910}), census(2, residents=in_sheet))
    assert found.thin == "only 910 of the 1,820 resident days of 2024Q1 have a case-mix group"


CMS = {"reported": hours(0.8, 4, 3), "case_mix": hours(0.5, 3), "adjusted": hours(0.6, 5, 4.5)}
FROM_CMS = "from CMS's ProviderInfo"


@pytest.mark.parametrize(("national", "its_hours"), [(NATION, NATIONAL), (None, None)])
def test_cmss_adjusted_hours_are_scaled_to_the_hours_that_we_have(national, its_hours):
    found = published_case_mix(provider_info(**CMS), hours(0.4, 5, 2), national)
    assert found == CaseMix(hours(0.5, 3), its_hours, hours(0.3, 6.25, 3), FROM_CMS, (5,))


@pytest.mark.parametrize(
    ("ours", "reported", "adjusted", "scaled"),
    [
        (0.800005, 0.8, 0.6, 0.6),  # the same to CMS's five decimals
        (0.799995, 0.8, 0.6, 0.6),
        (0.800006, 0.8, 0.6, 0.6000045),
        (0, 0, 0, 0),
        (0.8, 0, 0, None),
        (None, 0.8, 0.6, None),
        (0.8, None, 0.6, None),
        (0.8, 0.8, None, None),
        (0.4, 0.8, None, None),
    ],
)
def test_one_adjusted_figure(ours, reported, adjusted, scaled):
    published = provider_info(reported=hours(reported), adjusted=hours(adjusted, 5))
    assert published_case_mix(published, hours(ours), None).adjusted == hours(scaled)


def test_without_adjusted_hours_cmss_case_mix_needs_the_nations():
    ours, unadjusted = hours(0.8, 4, 3), provider_info(case_mix=hours(0.5, 3))
    found = published_case_mix(unadjusted, ours, NATION)
    assert found == CaseMix(hours(0.5, 3), NATIONAL, Hours(), FROM_CMS, (5,))
    assert published_case_mix(unadjusted, ours, None) is None
    assert published_case_mix(provider_info(reported=ours), ours, NATION) is None
