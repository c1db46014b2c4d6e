"""The eight MDS 2.0 measures of Appendices A and B.

Each takes the target assessment and the one before, and says whether the resident is in the
numerator; None is a resident who is excluded, or outside the denominator.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from ....events.readers.vbp.assessments import Assessment
from ....events.vbp import MdsMeasure
from ..rules import Mds
from .scales import (
    DEPENDENT,
    EXTENSIVE,
    cognitive_performance,
    late_loss,
    level,
    long_form,
    mid_loss,
    rug_adl,
)

ADMISSION = 1  # AA8a
DAILY = 2  # P4

Covariates: TypeAlias = Mapping[str, Callable[[Assessment], int | None]]
NO_COVARIATES: Covariates = {}


def adl_decline(target: Assessment, prior: Assessment | None, rules: Mds) -> bool | None:
    if not prior or _at_end_of_life(target):
        return None
    pairs = list(zip(late_loss(target), late_loss(prior), strict=True))
    if all(before == DEPENDENT for _, before in pairs):
        return None
    rises = [now - before for now, before in pairs if now is not None and before is not None]
    if sum(rise > 0 for rise in rises) >= 2 or any(rise > 1 for rise in rises):
        return True
    return False if len(rises) == len(pairs) else None


def mobility_decline(target: Assessment, prior: Assessment | None, rules: Mds) -> bool | None:
    if not prior or _at_end_of_life(target):
        return None
    now, before = level(target.G1eA), level(prior.G1eA)
    if now is None or before == DEPENDENT:
        return None
    if before is None:
        return None if now else False
    return now > before


def pressure_ulcers(target: Assessment, prior: Assessment | None, rules: Mds) -> bool | None:
    high_risk = (
        target.G1aA in EXTENSIVE
        or target.G1bA in EXTENSIVE
        or target.B1 == 1
        or any(code in rules.malnutrition_codes for code in target.diagnoses)
    )
    if not high_risk or target.AA8a == ADMISSION:
        return None
    if target.M2a or any(code in rules.pressure_ulcer_codes for code in target.diagnoses):
        return True
    return None if target.M2a is None else False


def catheter(target: Assessment, prior: Assessment | None, rules: Mds) -> bool | None:
    return None if target.AA8a == ADMISSION or target.H3d is None else bool(target.H3d)


def restraints(target: Assessment, prior: Assessment | None, rules: Mds) -> bool | None:
    used = (target.P4c, target.P4d, target.P4e)
    if target.AA8a == ADMISSION or (DAILY not in used and None in used):
        return None
    return DAILY in used


def adl_improvement(target: Assessment, prior: Assessment | None, rules: Mds) -> bool | None:
    if not prior or _at_end_of_life(target):
        return None
    now, before = long_form(target), long_form(prior)
    return None if now is None or not before else now < before


def mid_loss_adl(target: Assessment, prior: Assessment | None, rules: Mds) -> bool | None:
    if not prior or _at_end_of_life(target):
        return None
    now, before = mid_loss(target), mid_loss(prior)
    if now == 0:  # whatever it was before, the resident has improved or stayed independent
        return True
    return None if now is None or before is None else now < before


def bladder(target: Assessment, prior: Assessment | None, rules: Mds) -> bool | None:
    if not prior or (target.B1, target.I1x, target.I1z) != (0, 0, 0):
        return None
    if target.H1b is None or prior.H1b is None or None in (target.H3d, prior.H3d):
        return None
    if target.H3d:
        return True
    return target.H1b > 2 if prior.H3d else target.H1b >= max(prior.H1b, 1)


def _at_end_of_life(target: Assessment) -> bool:
    """Comatose, at the end stage or in hospice; or not known not to be."""
    return (target.B1, target.J5c, target.P1ao) != (0, 0, 0)


class Specification(NamedTuple):
    outcome: Callable[[Assessment, Assessment | None, Mds], bool | None]
    covariates: Covariates = NO_COVARIATES  # of the prior, or 5-day, assessment


SPECIFICATIONS: dict[MdsMeasure, Specification] = {
    "adl_decline": Specification(adl_decline),
    "mobility_decline": Specification(
        mobility_decline,
        {
            "falls": lambda a: 1 in (a.J4a, a.J4b),
            "eating": lambda a: a.G1hA in EXTENSIVE,
            "toileting": lambda a: a.G1iA in EXTENSIVE,
        },
    ),
    "pressure_ulcers": Specification(pressure_ulcers),
    "catheter": Specification(
        catheter, {"bowel_incontinence": lambda a: a.H1a == 4, "ulcer": lambda a: a.M2a in (3, 4)}
    ),
    "restraints": Specification(restraints),
    "adl_improvement": Specification(adl_improvement, {"cps": cognitive_performance}),
    "mid_loss_adl": Specification(mid_loss_adl, {"cps": cognitive_performance, "rug_adl": rug_adl}),
    "bladder": Specification(bladder),
}
