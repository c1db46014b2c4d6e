"""A home's own quarters of falls (410), joined to CMS's. Unknown weights lie within a tenth."""

from datetime import date
from decimal import Decimal

import pytest

from fivestar.events.quality import QmRefresh, Sample
from fivestar.events.submissions import shift_quarter
from fivestar.projections.quality.preview import joined
from fivestar.projections.quality.quarters import first_of, last_of, scored_in


def own(quarter, value, cases=30, *ends):
    return Sample(Decimal(value), cases, quarter, *map(Decimal, ends))


def figure(*samples, code="410", **cms):
    event = QmRefresh(ccn="535001", date=date(2026, 4, 1), quarters={code: samples}, **cms)
    return pytest.approx([float(end) for end in joined(event, code)])


def test_four_quarters_of_its_own_are_weighted_by_their_cases():
    samples = [own("2025Q1", 99), own("2025Q2", 0, 10), own("2025Q3", 2, 20), own("2025Q4", 4)]
    # (0 x 10 + 2 x 20 + 4 x 30 + 6 x 40) / 100, and the same with 1 and 11 for 6.
    assert figure(*samples, own("2026Q1", 6, 40, 1, 11)) == [4, 2, 6]


def test_cmss_oldest_quarter_drops_out():
    cms = {"scores": {"410": (99, 2, 2, 6)}, "through": "2025Q4"}
    # The 2s weigh 1.1 and the 6s 0.9, or the other way round.
    assert figure(own("2026Q1", 6), **cms) == [4, 3.8, 4.2]


def test_cmss_own_figure_for_a_quarter_wins():
    cms = {"scores": {"410": (3, 3, 3, 3)}, "through": "2025Q4"}
    assert figure(own("2025Q4", 50), own("2026Q1", 3), **cms) == [3, 3, 3]


def test_unknown_quarters_are_cmss_average_from_half_to_double():
    low, high = (4 * 0.9 + 3 * 2 * 1.1) / 4.2, (4 * 0.9 + 3 * 8 * 1.1) / 4.2
    assert figure(own("2026Q1", 4), values={"410": Decimal(4)}) == [4, low, high]


def test_with_no_average_its_own_mean_stands_in_and_no_rate_passes_100():
    # The unknown two are 60, from 30 to 100.
    low, high = (40 * 1.1 + 80 * 0.9 + 2 * 30 * 1.1) / 4.2, (40 * 0.9 + 80 * 0.9 + 220) / 4
    assert figure(own("2025Q4", 40), own("2026Q1", 80)) == [60, low, high]


def test_an_unknown_quarter_may_lie_as_far_out_as_any_known_one():
    # The unknown two are 4, from 1 to 13.
    low, high = (3 * 1 * 1.1 + 13 * 0.9) / 4.2, (1 * 0.9 + 3 * 13 * 1.1) / 4.2
    found = figure(own("2025Q4", 1), own("2026Q1", 13), values={"410": Decimal(4)})
    assert found == [(1 + 13 + 2 * 4) / 4, low, high]


def test_a_quarter_with_no_cases_counts_as_none_and_makes_the_weights_unknown():
    samples = [own(f"2025Q{n}", 4) for n in (1, 2, 3)]
    assert figure(*samples, Sample(None, 0, "2025Q4")) == [3, 4 * 2.7 / 3.8, 4 * 3.3 / 4.2]


def test_a_quarter_that_cms_has_published_makes_the_weights_unknown():
    samples = [own("2025Q1", 50, 900), *(own(f"2025Q{n}", 4) for n in (2, 3, 4))]
    cms = {"scores": {"410": (0, None)}, "through": "2025Q2"}  # with no figure for 2025Q2
    assert figure(*samples, **cms) == [3, 4 * 2.7 / 3.8, 4 * 3.3 / 4.2]


def test_a_qrp_figure_is_of_twelve_months_already():
    assert figure(own("2025Q4", 9), own("2026Q1", 2, 30, 1, 5), code="S_038") == [2, 1, 5]


def test_quarters():
    assert (first_of("2025Q3"), last_of("2025Q3")) == (date(2025, 7, 1), date(2025, 9, 30))
    assert (shift_quarter("2025Q4", 1), shift_quarter("2025Q1", -2)) == ("2026Q1", "2024Q3")
    # CMS's files of January 2026 have MDS measures to September, and the QRP's to March.
    assert scored_in("2025Q3", "mds") == scored_in("2025Q1", "qrp") == "2026-01"
