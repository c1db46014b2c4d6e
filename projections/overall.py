"""The overall rating, from the three domains' stars."""

from typing import NamedTuple

from .rules.schema import OverallRules


class Step(NamedTuple):
    text: str
    stars: int  # after it


def overall_steps(
    inspection: int,
    staffing: int | None,
    quality: int | None,
    special_focus: bool,
    rules: OverallRules,
) -> tuple[Step, ...]:
    """The steps that applied; the last gives the rating."""
    steps = [Step(f"inspection gives {inspection}", inspection)]

    def move(text: str, by: int) -> None:
        stars = steps[-1].stars + by
        if 1 <= stars <= 5:
            steps.append(Step(f"{text} {'adds' if by > 0 else 'takes'} a star", stars))

    if staffing is not None and staffing in rules.staffing_bonus:
        if staffing > inspection or not rules.bonus_needs_more_than_inspection:
            move(f"{staffing}-star staffing", 1)
    elif staffing == 1:
        move("1-star staffing", -1)
    if quality in (1, 5):
        move(f"{quality}-star quality", 1 if quality == 5 else -1)
    limit = rules.one_star_limit
    if limit and inspection == 1 and steps[-1].stars > limit:
        steps.append(Step(f"one inspection star limits it to {limit}", limit))
    cap = rules.special_focus_cap
    if cap and special_focus and steps[-1].stars > cap:
        steps.append(Step(f"Special Focus caps it at {cap}", cap))
    return tuple(steps)
