"""The shape of the rules that turn a home's own submissions into staffing figures."""

import re
from decimal import Decimal
from typing import Literal

from attrs import Factory, frozen

from .schema import require

_LIMITS = {
    **{"lag_months": 12, "deadline_days": 365, "most_daily_hours": 99, "days_without_rn": 92},
    **{"unassessed_days": 365, "eligible_hours": 9999, "eligible_days": 365, "gap_days": 90},
    **{"fewest_nurses": 999, "crowd_size": 999, "crowd_days": 365},
}


@frozen(eq=False, kw_only=True)
class SubmissionRules:
    """An edition from before PBJ has none of these, and so no `case_mix`."""

    lag_months: int = 0
    held_quarters: dict[str, str] = Factory(dict)
    deadline_days: int = 0
    most_daily_hours: Decimal = Decimal(0)
    days_without_rn: int = 0
    unassessed_days: int = 0
    eligible_hours: int = 0
    eligible_days: int = 0
    gap_days: int = 0
    fewest_nurses: int = 0
    crowd_size: int = 0
    crowd_days: int = 0
    crowd_within: Literal["eligibility", "any_quarter"] = "eligibility"
    case_mix: Literal["rug_iv", "pdpm"] | None = None
    nursing_groups: tuple[str, ...] = ()
    nursing_indexes: dict[str, Decimal] = Factory(dict)
    rug_minutes: dict[str, tuple[Decimal, Decimal]] = Factory(dict)

    def __attrs_post_init__(self) -> None:
        for rule, most in _LIMITS.items() if self.case_mix else ():
            require(1 <= getattr(self, rule) <= most, rule, f"is from 1 to {most}")
        for month, quarter in self.held_quarters.items():
            sound = re.fullmatch(r"\d{4}-\d\d 20\d\dQ[1-4]", f"{month} {quarter}", re.ASCII)
            require(sound, "held_quarters", 'is written like { "2024-04" = "2023Q3" }')
        for group, index in self.nursing_indexes.items():
            require(group in self.nursing_groups, "nursing_indexes", f"{group} is no nursing group")
            require(0 < index < 10, "nursing_indexes", f"{group} needs an index between 0 and 10")
        for group, (rn, total) in self.rug_minutes.items():
            require(0 < rn <= total, "rug_minutes", f"{group} needs RN minutes, then the total")
