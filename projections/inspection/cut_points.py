"""Where each inspection star ends in a state."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from ...events.months import Month, refresh_of
from ...events.states import STATE_NAMES
from ..arithmetic import THOUSANDTH, percentile, thousandths
from ..facts.context import Context

WORDS = {1: "one", 2: "two", 3: "three", 4: "four", 5: "five"}


class CutPoints(NamedTuple):
    state: str
    refresh: Month
    limits: tuple[Decimal, ...]  # the highest scores for five, four, three and two stars
    basis: str  # published, guide, state, national or earlier
    homes: int | None = None  # that they were computed from

    def stars(self, score: Decimal) -> int:
        """A score on a line gets the better star."""
        return 5 - bisect_left(self.limits, score)

    def position(self, score: Decimal) -> str:
        stars, state = self.stars(score), STATE_NAMES.get(self.state, self.state)
        if stars == 1:
            return f"above {state}'s one-star line of {self.limits[3]}"
        low = self.limits[4 - stars] + THOUSANDTH if stars < 5 else 0
        return f"in {state}'s {WORDS[stars]}-star range of {low} to {self.limits[5 - stars]}"

    @property
    def borrowed(self) -> bool:
        """Whether they depend on the scores of other states."""
        return self.basis in ("national", "earlier")

    @property
    def provenance(self) -> str:
        homes = f"{self.homes or 0:,} homes"
        return {
            "published": "from CMS's cut points file",
            "guide": "as printed in CMS's guide",
            "state": f"computed from the state's {homes} in the ledger",
            "national": f"computed from all {homes} in the ledger, as the state has too few",
            "earlier": "from CMS's last cut points file, as the ledger has too few homes",
        }[self.basis]


def cut_points(
    scores: Mapping[str, Sequence[Decimal]], context: Context, elsewhere: Sequence[Decimal] = ()
) -> dict[str, CutPoints]:
    """For each state in `scores`. If any has too few homes, `elsewhere` must hold all the rest."""
    rules, month = context.edition.inspection, context.month
    published = context.cut_points if context.published_under("inspection") else {}
    found = {}
    for state, own in scores.items():
        entry = published.get(state)
        if entry and refresh_of(entry.event.known_on) == month:
            found[state] = CutPoints(state, month, _shown(entry.event.limits), "published")
        elif state in rules.cut_points:
            found[state] = CutPoints(state, month, _shown(rules.cut_points[state]), "guide")
        else:
            enough = len(own) >= rules.minimum_homes
            pool = sorted(own if enough else chain(elsewhere, *scores.values()))
            if len(pool) >= rules.minimum_homes:
                limits = _shown([percentile(pool, share) for share in rules.percentiles])
                basis = "state" if enough else "national"
                found[state] = CutPoints(state, month, limits, basis, len(pool))
            elif entry:
                found[state] = CutPoints(state, month, _shown(entry.event.limits), "earlier")
    return found


def _shown(limits: Sequence[Decimal]) -> tuple[Decimal, ...]:
    return tuple(map(thousandths, limits))
