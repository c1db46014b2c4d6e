"""Ratings, changes and cut points as the read tables hold them, to and from plain values."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import orjson

from ...projections.causes import Cause, Change
from ...projections.fold.rating import Rating, exact
from ...projections.inspection.brackets import Bracket
from ...projections.inspection.cut_points import CmsStar, CutPoints, Scored

if TYPE_CHECKING:
    from ...projections.fold.refresh import Refresh

Plain: TypeAlias = tuple[Any, ...]  # a row, in values that pass quickly between processes

PEER_COLUMNS = (
    *("ccn", "state", "inspection_by_cut_points", "inspection_score", "in_release"),
    *("last_cms_refresh", "last_cms_inspection", "last_cms_score", "last_cms_abuse_icon"),
)

_FLAGS = [
    Rating._fields.index(name)
    for name, kind in Rating.__annotations__.items()
    if kind in (bool, bool | None)
]
_QUALITY_SCORE = Rating._fields.index("quality_score")
_HOLE = orjson.Fragment(b"\0")  # for an event's number; JSON itself cannot hold this character


class Peer(NamedTuple):
    """A stored home, as far as cut points need it."""

    ccn: str
    state: str
    stars: int | None  # that the cut points gave it
    scored: Scored


class Rows(NamedTuple):
    """What refreshes add to each table."""

    cut_points: list[Plain]
    ratings: list[Plain]
    # Each with its causes as a template, and the numbers of the events that fill it.
    changes: list[tuple[Plain, str, list[int]]]

    def add(self, refresh: "Refresh") -> None:
        for cuts in refresh.cut_points.values():
            ends = [[None if end is None else float(end) for end in b] for b in cuts.brackets]
            brackets = orjson.dumps(ends).decode() if ends else None
            self.cut_points.append((*cuts[:2], *map(float, cuts.limits), *cuts[3:-1], brackets))
        self.ratings.extend(tuple(sheet.rating) for sheet in refresh.sheets)
        self.changes.extend((change[:-1], *_template(change.causes)) for change in refresh.changes)

    def numbered(self, after: int, by: int) -> list[Plain]:
        """The changes, with the events after a number moved on in the log."""
        return [
            (*change, text % tuple(moved_on(events, after, by)))
            for change, text, events in self.changes
        ]


def moved_on(seqs: Sequence[int], after: int, by: int) -> list[int]:
    """The numbers that a job's events, which it counted from `after`, have in the log."""
    return [seq + by if seq > after else seq for seq in seqs]


def _template(causes: Sequence[Cause]) -> tuple[str, list[int]]:
    plain = [
        {
            "kind": kind,
            "text": text,
            "points": points if points is None else str(points),
            "events": [_HOLE] * len(events),
        }
        for kind, text, points, events in causes
    ]
    text = orjson.dumps(plain).decode().replace("%", "%%").replace("\0", "%d")
    return text, [seq for cause in causes for seq in cause.events]


def change_of(row: Sequence[Any]) -> Change:
    causes = [
        Cause(c["kind"], c["text"], c["points"] and Decimal(c["points"]), tuple(c["events"]))
        for c in orjson.loads(row[-1])
    ]
    return Change._make((*row[:-1], causes))


def rating_of(stored: Sequence[Any]) -> Rating:
    row = list(stored)
    for index in _FLAGS:
        row[index] = None if row[index] is None else bool(row[index])
    if (score := row[_QUALITY_SCORE]) is not None and score == int(score):
        row[_QUALITY_SCORE] = int(score)
    return Rating._make(row)


def cut_points_of(row: Sequence[Any]) -> CutPoints:
    state, month, *limits, basis, homes, estimated, text = row
    brackets = tuple(Bracket(*map(_exact, ends)) for ends in orjson.loads(text or "[]"))
    return CutPoints(
        state, month, tuple(map(exact, limits)), basis, homes, bool(estimated), brackets
    )


def peer_of(row: Sequence[Any]) -> Peer:
    ccn, state, stars, score, in_release, refresh, cms_stars, cms_score, icon = row
    cms = CmsStar(refresh, cms_stars, _exact(cms_score), bool(icon)) if cms_stars else None
    return Peer(ccn, state, stars, Scored(_exact(score), bool(in_release), cms))


def _exact(score: float | None) -> Decimal | None:
    return None if score is None else exact(score)
