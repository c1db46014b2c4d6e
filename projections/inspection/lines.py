"""Citations to points: the points table, what is not scored, and the two 15-day rules."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from ...events.inspection import Citation, Kind
from ..rules.schema import InspectionRules
from .cycles import Placed

KIND_NAMES = {
    "standard": "standard survey",
    "complaint": "complaint survey",
    "infection_control": "infection control survey",
}


class Line(NamedTuple):
    """One citation in the score."""

    date: date
    kind: Kind
    tag: str
    severity: str
    points: int
    counted: bool
    why: str  # for other points than the letter's plain ones
    rank: int
    cycle: int


def survey_name(day: date, kind: str) -> str:
    return f"{KIND_NAMES[kind]} of {day}"


def score_lines(placed: Sequence[Placed], rules: InspectionRules) -> list[Line]:
    table = _points_table(rules)
    lines = []
    new = tuple.__new__  # a country has 400,000 lines
    for (day, kind, citations, _), rank, as_standard in placed:
        head = (day, kind)
        tail = (rank, rank if as_standard else rules.complaint_cycles[rank - 1])
        found = citations.values()
        if kind == "standard" and not as_standard:
            listed = [v.citations for v, _, _ in placed if v.date == day and v.kind != kind]
            kept = [c for c in found if c.also_complaint and not any(c.tag in o for o in listed)]
            lines += [new(Line, head + table[citation] + tail) for citation in kept]
        else:
            lines += [new(Line, head + table[citation] + tail) for citation in found]
    return lines


class _PointsTable(dict[Citation, tuple[str, str, int, bool, str]]):
    def __init__(self, rules: InspectionRules) -> None:
        self.rules = rules

    def __missing__(self, citation: Citation) -> tuple[str, str, int, bool, str]:
        self[citation] = (citation.tag, citation.severity, *_points(citation, self.rules))
        return self[citation]


_points_table = cache(_PointsTable)


def _points(citation: Citation, rules: InspectionRules) -> tuple[int, bool, str]:
    letter = citation.severity
    if citation.tag in rules.unscored_tags:
        return 0, False, "tag not scored"
    if citation.waived:
        return 0, False, "waived"
    if citation.dispute and not rules.scores_disputed:
        return 0, False, f"under {citation.dispute}"
    if citation.past_noncompliance and letter in rules.past_noncompliance_points:
        return rules.past_noncompliance_points[letter], True, "past non-compliance"
    if citation.tag in rules.substandard_tags and letter in rules.substandard_points:
        return rules.substandard_points[letter], True, "substandard care"
    return rules.points[letter], True, ""


def counted_once(lines: list[Line], placed: Sequence[Placed], days: int | None) -> list[Line]:
    """An infection control citation displaces its twin; a complaint's merges with a standard's."""
    pairs = []
    for index, (visit, _, as_standard) in enumerate(placed):
        for other, _, other_as_standard in placed[index + 1 :]:
            if days is None or (visit.date - other.date).days > days:
                break
            if (visit.kind == "infection_control") != (other.kind == "infection_control"):
                pairs.append(
                    (0, visit, other) if visit.kind == "infection_control" else (0, other, visit)
                )
            elif as_standard != other_as_standard:
                pairs.append((1, visit, other) if as_standard else (1, other, visit))
    if not pairs:
        return lines
    lines = list(lines)
    where = {line[:3]: index for index, line in enumerate(lines)}
    for merges, first, second in sorted(pairs, key=lambda pair: pair[0]):
        for tag in first.citations.keys() & second.citations.keys():
            anchor = (first.date, first.kind, tag)
            kept, twin = where.get(anchor), where.get((second.date, second.kind, tag))
            if kept is None or twin is None or not (lines[kept].counted and lines[twin].counted):
                continue
            if merges and lines[twin].severity > lines[kept].severity:
                lines[twin] = lines[twin]._replace(rank=lines[kept].rank, cycle=lines[kept].cycle)
                kept, twin = twin, kept
                where[anchor] = kept
            why = f"counted once, with the {survey_name(lines[kept].date, lines[kept].kind)}"
            lines[twin] = lines[twin]._replace(points=0, counted=False, why=why)
    return lines
