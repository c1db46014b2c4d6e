"""How many points the next standard survey can bring."""

from fractions import Fraction
from typing import NamedTuple

from ...events.release import Cycle
from ..causes import listing, plural
from ..explanation.margins import inspection_stars, line_for
from ..explanation.wording import differs, leading
from ..fold.rating import Worksheet
from ..inspection.accounting import beyond, unexplained
from ..inspection.score import InspectionScore, from_cycle_scores


class Budget(NamedTuple):
    keep: int | None = None  # the most points that leave the inspection star no lower
    gain: int | None = None  # the most that bring a star more
    last: int | None = None  # the points of the last standard survey
    text: str = ""
    lost: bool = False  # whether even a clean survey would lower the star
    estimated: bool = False  # as the cut points are, or some points are of unknown surveys


def budget(now: Worksheet, coming: Worksheet, clean: InspectionScore) -> Budget:
    """`coming` is the next refresh, with its peers; `clean`, its score after a clean survey."""
    stars, rules = leading(now.rating, "inspection"), coming.edition.inspection
    if not stars or now.rating.unrated or coming.rating.unrated:
        return Budget(text="The home has no inspection star.")
    if not now.inspection.placed and _only_standard(coming.inspection):
        older = (Cycle(total=cycle.total) for cycle in coming.inspection.cycles)
        clean = from_cycle_scores([Cycle(total=0), *older][: rules.cycles], rules)
    elif not (clean.placed and clean.weight(1) and now.inspection.placed):
        return Budget(text="Unknown: it needs the home's citations, from CMS's HealthCitations.")
    if not coming.cut_points:
        return Budget(text="Unknown: the ledger has too few homes to set cut points.")
    unplaced = _unplaced(now.inspection)
    doubt = unplaced + " The cut points are estimated." * coming.cut_points.estimated
    estimated = bool(doubt)
    if rules.survey_ends_hold:
        coming = coming._replace(held=None)
    last, at_most = _last(now.inspection)
    if differs(now.rating, "inspection"):
        doubt += " That sets our score against CMS's star, which is not ours."
    if _stars(coming, clean, 0) < stars:
        text = f"Even a clean standard survey would bring fewer than {plural(stars, 'star')}."
        return Budget(last=last, text=text + doubt, lost=True, estimated=estimated)
    keep, gain = (_most(coming, clean, wanted) for wanted in (stars, stars + 1))
    told = [
        "No standard survey can lower the inspection star"
        if keep is None
        else f"Up to {plural(keep, 'point')} would keep {plural(stars, 'inspection star')}"
    ]
    if gain is not None:
        told.append(f"up to {gain:,} would bring a star more")
    elif stars < 5:
        told.append("not even a clean one would bring another")
    had = f"{last:,}" if last == at_most else f"between {last:,} and {at_most:,}"
    text = f"{'; '.join(told)}. The last standard survey had {had}."
    return Budget(keep, gain, last, text + doubt, estimated=estimated)


def _only_standard(score: InspectionScore) -> bool:
    """With no complaint and no abuse icon, CMS's cycle scores tell all that a new survey moves."""
    return (
        bool(score.cycles) and not score.abuse_icon and {c.complaints for c in score.cycles} == {0}
    )


def _last(score: InspectionScore) -> tuple[int, int]:
    """The least and the most that the last standard survey brought."""
    if (first := score.cycles[0]).complaints == 0:
        return first.points, first.points
    survey = (score.last_standard, "standard")
    if cited := [line.points for line in score.lines if line.survey == survey]:
        return sum(cited), sum(cited)
    return 0, max(unexplained(score).get(1, 0), 0)


def _unplaced(score: InspectionScore) -> str:
    if not score.placed:
        return " That is an estimate from CMS's cycle scores: no other home's complaints are aged."
    doubt = ageing_doubt(score)
    return f" That is an estimate: {doubt}" if doubt else ""


def ageing_doubt(score: InspectionScore) -> str:
    """Unexplained points age with their cycle's standard survey, though a complaint's would not."""
    doubtful = [
        beyond(cycle, points)
        for cycle, points in unexplained(score).items()
        if score.cycles[cycle - 1].complaints != 0
    ]
    if not (score.placed and doubtful):
        return ""
    return (
        f"{listing(doubtful)}. They are taken as a standard survey's; "
        "a complaint's would not age with it. This month's HealthCitations would tell."
    )


def _most(coming: Worksheet, clean: InspectionScore, stars: int) -> int | None:
    """None if no survey brings so many stars, or if every one does."""
    if _stars(coming, clean, 0) < stars or (line := line_for(coming, stars)) is None:
        return None
    most = max(int(Fraction(line - (clean.score or 0)) / clean.weight(1)), 0)
    # A score is rounded, and one that happens to equal this month's holds its star.
    while _stars(coming, clean, most + 1) >= stars:
        most += 1
    while _stars(coming, clean, most) < stars:
        most -= 1
    return most


def _stars(coming: Worksheet, clean: InspectionScore, points: int) -> int:
    first, *older = clean.cycles
    totals = [first.total + points, *(cycle.total for cycle in older)]
    score = from_cycle_scores([Cycle(total=n) for n in totals], coming.edition.inspection).score
    return inspection_stars(coming, clean._replace(score=score)) or 0
