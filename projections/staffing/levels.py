"""Staffing levels: what is too improbable to rate, and the case-mix adjustment."""

from decimal import Context, Decimal

from ...events.staffing import Hours
from ..rules.schema import Exclusions

# The most that rounding the three inputs to five decimals can move an adjusted figure.
ROUNDING = Decimal("0.00005")
# Inputs that are ratios are cut at 28 digits. At 22, a figure exactly on a half is so again.
_divide = Context(prec=22).divide


def exclusion(
    reported: Hours,
    rules: Exclusions,
    aide: Decimal | None = None,
    weekend_aide: Decimal | None = None,
) -> str | None:
    """Why these hours cannot be rated, if so."""
    days = [("", reported.total, aide)]
    if rules.weekends:
        days.append((" on weekends", reported.weekend, weekend_aide))
    for when, total, aides in days:
        if total == 0:
            return f"no nursing hours{when}"
        if total is not None and rules.total_below and total < rules.total_below:
            return f"total hours{when} of {total:.5f} are below {rules.total_below}"
        if total is not None and total > rules.total_above:
            return f"total hours{when} of {total:.5f} are above {rules.total_above}"
        if aides is not None and rules.aide_above and aides > rules.aide_above:
            return f"aide hours{when} of {aides:.5f} are above {rules.aide_above}"
    return None


def adjust(reported: Hours, case_mix: Hours, national: Hours | None, published: Hours) -> Hours:
    """Reported / case-mix x national hours; without those three, CMS's adjusted figure."""
    if national is None:
        return published
    # Before the PDPM method, weekends used the case mix of all days.
    weekend = (
        (case_mix.weekend, national.weekend)
        if case_mix.weekend
        else (case_mix.total, national.total)
    )
    return Hours(
        _adjusted(reported.rn, case_mix.rn, national.rn, published.rn),
        _adjusted(reported.total, case_mix.total, national.total, published.total),
        _adjusted(reported.weekend, *weekend, published.weekend),
    )


def _adjusted(
    reported: Decimal | None,
    case_mix: Decimal | None,
    national: Decimal | None,
    published: Decimal | None,
) -> Decimal | None:
    if reported is None or not case_mix or case_mix < ROUNDING or not national:
        return published
    ours = _divide(reported * national, case_mix)
    # Where the two agree, CMS's is the more exact: its inputs were not rounded.
    return published if published is not None and abs(ours - published) <= ROUNDING else ours
