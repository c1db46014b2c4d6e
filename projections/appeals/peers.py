"""The other homes, as far as one home's cut points need them, and with no name or CCN."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest

from attrs import frozen

from ...events.months import Month
from ..facts.context import Context
from ..inspection.cut_points import CmsStar, CutPoints, Scored, cut_points

COMPUTED = ("state", "national")  # the cut points that come from scores of ours


@frozen(kw_only=True)
class Peers:
    """Each list is sorted by itself, so that no score can be traced to a home by its place."""

    homes: int = 0  # the others in the state that have been inspected
    in_release: int = 0
    scores: tuple[Decimal, ...] = ()  # theirs, if the cut points are computed from them
    elsewhere: tuple[Decimal, ...] = ()  # other states', if the nation's cut points are used
    published_in: Month = ""
    published: tuple[tuple[Decimal | None, int, bool], ...] = ()  # CMS's score, star and abuse icon
    typed: int = 0  # homes for which the user has entered something that may bear on these

    def cut_points(
        self, own: Mapping[str, Sequence[Scored]], context: Context
    ) -> dict[str, CutPoints]:
        stars = (CmsStar(self.published_in, n, score, icon) for score, n, icon in self.published)
        others = [
            Scored(score, place is not None and place < self.in_release, cms)
            for place, score, cms in zip_longest(range(self.homes), self.scores, stars)
        ]
        scores = {state: [*found, *others] for state, found in own.items()}
        return cut_points(scores, context, self.elsewhere)


def peers_of(
    state: str, others: Mapping[str, Sequence[Scored]], cuts: CutPoints | None, typed: int
) -> Peers:
    if not cuts or cuts.basis in ("published", "guide"):
        return Peers()
    near = others.get(state, ())
    far = [home for other, homes in others.items() if other != state for home in homes]
    stars = [home.cms for home in near if home.cms]
    last = max((star.refresh for star in stars), default="")
    published = [(s.score, s.stars, s.abuse_icon) for s in stars if s.refresh == last]
    return Peers(
        homes=len(near),
        in_release=sum(home.in_release for home in near),
        scores=_scores(near) if cuts.basis in COMPUTED else (),
        elsewhere=_scores(far) if cuts.basis == "national" else (),
        published_in=last,
        published=tuple(sorted(published, key=lambda p: (p[0] is None, p[0] or 0, *p[1:]))),
        typed=typed,
    )


def _scores(homes: Sequence[Scored]) -> tuple[Decimal, ...]:
    return tuple(sorted(home.score for home in homes if home.score is not None))
