"""Where a home stands among the others of its state, and of the nation."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ...events.states import STATE_NAMES
from ..inspection.homes import HOMES, IN_THE_NATION, is_part

# Special Focus candidates by state, counted in CMS's posting of July 2026. Most states have five.
CANDIDATES = {
    **dict.fromkeys(("AK", "DC", "GU", "PR"), 0),
    **dict.fromkeys(("GA", "IA", "KS", "MA", "MI", "MN", "NC", "NJ", "OK", "TN", "WI"), 10),
    **dict.fromkeys(("FL", "IN", "MO", "NY"), 15),
    **{"IL": 20, "PA": 20, "OH": 25, "CA": 30, "TX": 30},
}
FEWEST_CANDIDATES = 5

_ENDINGS = {1: "st", 2: "nd", 3: "rd"}


class Ranked(NamedTuple):
    """A home's figures, which are CMS's wherever it published them."""

    state: str
    overall: int | None
    score: float | None  # None for a home that is in Special Focus already


class Standing(NamedTuple):
    state_percentile: int | None  # the share of rated homes with fewer overall stars
    state_average: float | None
    state_homes: int  # in the ledger
    whole_state: bool
    nation_percentile: int | None  # None unless the ledger has the nation
    nation_average: float | None
    worst_rank: int | None  # 1 is the state's highest inspection score
    focus_places: int  # on the state's list of Special Focus candidates

    @property
    def among_the_worst(self) -> bool:
        return bool(self.whole_state and self.worst_rank and self.worst_rank <= self.focus_places)

    def text(self, state: str) -> str | None:
        if self.state_percentile is None:
            return None
        share = f"More overall stars than {self.state_percentile}%"
        told = f"{share if self.state_percentile else 'Among the lowest'} of {self._among(state)}"
        told += f", which average {self.state_average:.1f} stars."
        if self.nation_percentile is None:
            return f"{told} The ledger has too few homes to rank it in the nation."
        nation = f"{self.nation_percentile}% of homes have fewer"
        return f"{told} In the nation, {nation}, and the average is {self.nation_average:.1f}."

    def focus_text(self, state: str) -> str | None:
        if not (rank := self.worst_rank):
            return None
        ending = "th" if rank % 100 in (11, 12, 13) else _ENDINGS.get(rank % 10, "th")
        place = "worst" if rank == 1 else f"{rank:,}{ending} worst"
        places = f" About the worst {self.focus_places} in the state are candidates."
        told = f"Its inspection score is the {place} of {self._among(state)}."
        return told + places * bool(self.focus_places)

    def _among(self, state: str) -> str:
        name = STATE_NAMES.get(state, state)
        if self.whole_state:
            return f"{name}'s homes"
        return f"the ledger's {self.state_homes:,} in {name} (of about {HOMES[state]:,})"


class Field:
    """All the homes of a refresh."""

    def __init__(self, homes: Iterable[Ranked]) -> None:
        self._homes: dict[str, int] = defaultdict(int)
        self._stars: dict[str, list[int]] = defaultdict(list)
        self._scores: dict[str, list[float]] = defaultdict(list)
        for state, overall, score in homes:
            self._homes[state] += 1
            if overall:
                self._stars[state].append(overall)
            if score is not None:
                self._scores[state].append(score)
        whole = not is_part(sum(self._homes.values()), IN_THE_NATION)
        self._stars[""] = [n for stars in self._stars.values() for n in stars] if whole else []
        for stars in self._stars.values():
            stars.sort()
        for scores in self._scores.values():
            scores.sort()
        self._means = {k: round(sum(v) / len(v), 2) for k, v in self._stars.items() if v}

    def standing(self, home: Ranked) -> Standing:
        state, overall, score = home
        scores = self._scores[state]
        return Standing(
            _below(self._stars[state], overall),
            self._means.get(state),
            self._homes[state],
            not is_part(self._homes[state], HOMES.get(state, 0)),
            _below(self._stars[""], overall),
            self._means.get(""),
            None if score is None else 1 + len(scores) - bisect_right(scores, score),
            CANDIDATES.get(state, FEWEST_CANDIDATES),
        )


def _below(ordered: list[int], stars: int | None) -> int | None:
    return 100 * bisect_left(ordered, stars) // len(ordered) if stars and ordered else None
