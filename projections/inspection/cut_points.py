"""Where each inspection star ends in a state."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from ...events.months import Month, refresh_of
from ...events.states import STATE_NAMES
from ..arithmetic import THOUSANDTH, percentile, thousandths
from ..facts.context import Context
from ..rules.schema import InspectionRules
from .brackets import Bracket, brackets, likeliest
from .homes import HOMES, IN_THE_NATION, is_part

WORDS = {1: "one", 2: "two", 3: "three", 4: "four", 5: "five"}
SETTLED_BY = "CMS's HlthInspecCutpointsState file for the month would settle them"


class CutPoints(NamedTuple):
    state: str
    refresh: Month
    limits: tuple[Decimal, ...]  # the highest scores for five, four, three and two stars
    basis: str  # published, guide, state, national, bracketed, earlier or kept
    homes: int | None = None  # that they were computed from
    estimated: bool = False  # as the ledger has only part of the homes that set them
    brackets: tuple[Bracket, ...] = ()

    def stars(self, score: Decimal) -> int:
        """A score on a line gets the better star."""
        return 5 - bisect_left(self.limits, score)

    def position(self, score: Decimal) -> str:
        stars, state = self.stars(score), STATE_NAMES.get(self.state, self.state)
        doubt = " (estimated lines)" if self.estimated else ""
        if stars == 1:
            return f"above {state}'s one-star line of {self.limits[3]}{doubt}"
        low, high = self.limits[4 - stars] + THOUSANDTH if stars < 5 else 0, self.limits[5 - stars]
        return f"in {state}'s {WORDS[stars]}-star range of {low} to {high}{doubt}"

    def possible(self, score: Decimal) -> tuple[int, int]:
        """The fewest and the most stars that the brackets allow."""
        fewest = 1 + sum(low is not None and score <= low for low, _ in self.brackets)
        return fewest, 1 + sum(high is None or score < high for _, high in self.brackets)

    @property
    def borrowed(self) -> bool:
        """Whether they depend on the scores of other states."""
        return self.basis in ("national", "earlier")

    @property
    def footing(self) -> str:
        """The ratings table's `cut_points_basis`."""
        if self.basis in ("state", "bracketed"):
            return "part_of_state" if self.estimated else "state"
        if self.basis == "kept" and self.homes:
            return "state"
        return "nation" if self.basis == "national" else "cms"

    @property
    def provenance(self) -> str:
        count, whole = f"{self.homes or 0:,}", f"the state's {HOMES.get(self.state, 0):,} or so"
        text = {
            "published": "from CMS's cut points file",
            "guide": "as printed in CMS's guide",
            "state": f"estimated from {count} of {whole} homes"
            if self.estimated
            else f"computed from the state's {count} homes in the ledger",
            "national": f"{'estimated' if self.estimated else 'computed'} from all {count} homes "
            "in the ledger, as it has too few of the state's",
            "bracketed": f"estimated from CMS's stars and scores for {count} of {whole} homes",
            "earlier": "from CMS's last cut points file, as the ledger has too few homes",
            "kept": f"kept where CMS's last scores for the state's {count} homes put them"
            if self.homes
            else "kept as in CMS's last cut points file",
        }[self.basis]
        return f"{text}; {SETTLED_BY}" if self.estimated else text


class CmsStar(NamedTuple):
    """The inspection star that CMS last published for a home, and the score that it was for."""

    refresh: Month
    stars: int
    score: Decimal | None
    abuse_icon: bool


class Scored(NamedTuple):
    """What one home gives to its state's cut points."""

    score: Decimal | None  # None if it has had too few surveys, which is no gap in the ledger
    in_release: bool = False
    cms: CmsStar | None = None


def cut_points(
    scores: Mapping[str, Sequence[Scored]], context: Context, elsewhere: Sequence[Decimal] = ()
) -> dict[str, CutPoints]:
    """For each state in `scores`. If any has too few homes, `elsewhere` must hold all the rest."""
    rules, month = context.edition.inspection, context.month
    published = context.cut_points if context.published_under("inspection") else {}
    found = {}
    for state, own in scores.items():
        if not (known := [home.score for home in own if home.score is not None]):
            continue
        entry = published.get(state)
        filed = refresh_of(entry.event.known_on) if entry else ""
        limits = _shown(entry.event.limits) if entry else ()
        starred = max((home.cms.refresh for home in own if home.cms), default="")
        # A release of some homes leaves the others' scores out of date.
        listed = sum(home.in_release for home in own)
        part = is_part(listed if starred == month else len(own), HOMES.get(state, 0))
        # Set afresh past a release, lines would sink: complaints age, and no new ones come.
        keeps = bool(starred) and not listed
        if filed == month:
            found[state] = CutPoints(state, month, limits, "published")
        elif state in rules.cut_points:
            found[state] = CutPoints(state, month, _shown(rules.cut_points[state]), "guide")
        elif part and starred and filed >= starred:
            found[state] = CutPoints(state, month, limits, "earlier", estimated=True)
        elif part and (pairs := _published_pairs(own, starred, rules)):
            lines = brackets(pairs)
            middles = likeliest(lines)
            found[state] = CutPoints(state, month, middles, "bracketed", len(pairs), True, lines)
        elif keeps and filed >= starred:
            found[state] = CutPoints(state, month, limits, "kept")
        elif keeps and (last := _published_scores(own, starred, state, rules)):
            found[state] = CutPoints(state, month, percentiles(last, rules), "kept", len(last))
        elif len(known) >= rules.minimum_homes:
            limits = percentiles(known, rules)
            found[state] = CutPoints(state, month, limits, "state", len(known), part)
        elif len(pool := _nation(scores, elsewhere)) >= rules.minimum_homes:
            part = part or is_part(len(pool), IN_THE_NATION)
            limits = percentiles(pool, rules)
            found[state] = CutPoints(state, month, limits, "national", len(pool), part)
        elif entry:
            found[state] = CutPoints(state, month, limits, "earlier", estimated=True)
    return found


def percentiles(scores: Sequence[Decimal], rules: InspectionRules) -> tuple[Decimal, ...]:
    ordered = sorted(scores)
    return _shown([percentile(ordered, share) for share in rules.percentiles])


def _nation(scores: Mapping[str, Sequence[Scored]], elsewhere: Sequence[Decimal]) -> list[Decimal]:
    found = (home.score for own in scores.values() for home in own)
    return [*elsewhere, *(score for score in found if score is not None)]


def _published_scores(
    homes: Sequence[Scored], month: Month, state: str, rules: InspectionRules
) -> list[Decimal]:
    """CMS's scores of a month, if they are enough to set the state's lines."""
    found = [c.score for _, _, c in homes if c and c.refresh == month and c.score is not None]
    enough = len(found) >= rules.minimum_homes and not is_part(len(found), HOMES.get(state, 0))
    return found if enough else []


def _published_pairs(
    homes: Sequence[Scored], month: Month, rules: InspectionRules
) -> list[tuple[Decimal, int]]:
    """A star at the abuse cap says nothing of where its score lies."""
    cap = rules.abuse.cap if rules.abuse else None
    return [
        (thousandths(cms.score), cms.stars)
        for _, _, cms in homes
        if cms and cms.refresh == month and cms.score is not None
        if not (cms.abuse_icon and cms.stars == cap)
    ]


def _shown(limits: Sequence[Decimal]) -> tuple[Decimal, ...]:
    return tuple(map(thousandths, limits))
