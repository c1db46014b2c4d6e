"""What must hold of any state."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.events import vbp
from fivestar.events.base import Entry
from fivestar.events.inspection import Citation, Survey
from fivestar.projections.vbp.facts import states_of
from fivestar.projections.vbp.measures import MEASURES
from fivestar.projections.vbp.money import share_out
from fivestar.projections.vbp.results import pay, score
from fivestar.projections.vbp.rulebook import load_rules
from fivestar.projections.vbp.savings import shared_savings
from fivestar.projections.vbp.scores import scorecards

RULES = load_rules()
ENDS = (date(2009, 6, 30), date(2010, 6, 30))
MDS = [code for code, measure in MEASURES.items() if measure.domain == "mds"]

money = st.integers(0, 10**11).map(lambda cents: Decimal(cents) / 100)
seeded = st.randoms(use_true_random=True)


def invent(chance):
    """A home's year. Few values, so that ties are common."""
    values = {code: chance.randint(1, 6) for code in MEASURES}
    samples = {code: chance.choice([5, 50, 50]) for code in MDS}
    return values | {"samples": samples, "size": chance.randint(1, 9), "mix": chance.randint(1, 3)}


def events_of(ccn, day, f):
    head, size = {"ccn": ccn, "date": day}, f["size"]
    yield vbp.Payroll(
        **head,
        rn_hours=Decimal(100 * f["rn_hours"]),
        lpn_hours=Decimal(100 * f["licensed_hours"]),
        aide_hours=Decimal(100 * f["aide_hours"]),
        departures=f["turnover"],
        employee_days=1000,
    )
    days = {"resident_days": 1000, "medicare_days": 97 * size}
    yield vbp.Census(**head, **days, expected_rn=Decimal(f["mix"]))
    yield vbp.Hospitalizations(
        **head,
        **{"short_stays": 20, "short_days": 100 * size, "long_days": 1000},
        short_hospitalized=f["short_stay_rate"],
        long_hospitalizations=f["long_stay_rate"],
    )
    for code in MDS:
        yield vbp.MdsRate(**head, measure=code, rate=Decimal(f[code]), sample=f["samples"][code])


def state_of(homes):
    """Each home is its figures in the base year and year 1. The last is the comparison group."""
    ccns = [f"5264{n:02}" for n in range(len(homes))]
    events = [
        vbp.Year(date=ENDS[0], year=n, first=date(end.year - 1, 7, 1), last=end)
        for n, end in enumerate(ENDS)
    ]
    for ccn, years in zip(ccns, homes, strict=True):
        group = "comparison" if ccn == ccns[-1] else "demonstration"
        events.append(vbp.Enrolment(ccn=ccn, date=ENDS[0], group=group))
        events += [e for day, f in zip(ENDS, years, strict=True) for e in events_of(ccn, day, f)]
    state = states_of([Entry(*pair) for pair in enumerate(events)])["WI"]
    for home, years in zip(state.homes, homes, strict=True):
        for day, f in zip(ENDS, years, strict=True):
            cited = tuple(Citation(f"F37{n}", "D") for n in range(f["survey_value"]))
            survey = Survey(ccn=home.ccn, date=day, kind="standard", citations=cited)
            home.inspection.apply([Entry(0, survey)])
    return state


@given(seeded, st.integers(2, 14), money)
def test_payments_sum_to_the_pool(chance, count, pool):
    state = state_of([(invent(chance), invent(chance)) for _ in range(count)])
    results = pay(score(state, 1, RULES), pool)
    qualified = {award.card.home.ccn for award in results.awards if award.tier}
    assert sum(results.payments.values()) == (pool if qualified else 0)
    assert {ccn for ccn, amount in results.payments.items() if amount} <= qualified
    assert all(0 <= award.card.score <= 100 for award in results.awards)


@given(money, st.lists(st.fractions(1, 10**5), min_size=1, max_size=30))
def test_each_share_is_within_a_cent(total, weights):
    shares = share_out(total, {str(n): weight for n, weight in enumerate(weights)})
    assert sum(shares.values()) == total
    for share, weight in zip(shares.values(), weights, strict=True):
        assert share == round(share, 2)
        assert abs(Fraction(share) - Fraction(total) * weight / sum(weights)) < Fraction(1, 100)


@settings(max_examples=12)
@given(seeded, st.integers(2, 7))
def test_a_better_value_never_lowers_a_measures_points(chance, count):
    (base, own), *others = [(invent(chance), invent(chance)) for _ in range(count)]

    def marks(figures):
        state = state_of([(base, figures), *others])
        return scorecards(state, state.year(1), RULES)["526400"].marks

    before = marks(own)
    for code in MEASURES:
        more_is_better = "hours" in code or code in ("adl_improvement", "mid_loss_adl")
        step = chance.randint(1, own[code]) * (1 if more_is_better else -1)
        assert marks(own | {code: own[code] + step})[code].points >= before[code].points


@given(money, money, money)
def test_the_savings_are_all_accounted_for(target, actual, losses):
    found = shared_savings(target, actual, RULES.pool, losses)
    assert found.pool + found.retained_share + found.retained_cap == found.savings
    assert 0 <= found.pool <= min(found.cap, max(target - actual, 0))
    assert not (found.pool and found.losses_carried_forward)
