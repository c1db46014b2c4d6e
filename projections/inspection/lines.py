"""Citations to points: the points table, what is not scored, and the two 15-day rules."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from ...events.inspection import Citation, Kind
from ..facts.inspection import Key, Visit
from ..rules.schema import InspectionRules
from .cycles import Placed

Pair = tuple[Visit, Visit]  # the survey whose citation is kept, and the other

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

    @property
    def survey(self) -> Key:
        return self.date, self.kind

    @property
    def citation(self) -> tuple[Key, str]:
        return self.survey, self.tag


def survey_name(day: date, kind: str) -> str:
    return f"{KIND_NAMES[kind]} of {day}"


def score_lines(placed: Sequence[Placed], rules: InspectionRules) -> list[Line]:
    lines = []
    for visit, rank, as_standard in placed:
        cycle = rank if as_standard else rules.complaint_cycles[rank - 1]
        day, kind = visit.key
        too_old = kind == "standard" and not as_standard
        for citation in _complaints(visit, placed) if too_old else visit.citations.values():
            points, counted, why = _points(citation, rules)
            tag, severity = citation.tag, citation.severity
            lines.append(Line(day, kind, tag, severity, points, counted, why, rank, cycle))
    return lines


def _complaints(standard: Visit, placed: Sequence[Placed]) -> list[Citation]:
    """What a complaint found with a standard survey, unless it is listed on its own too."""
    listed = {
        tag
        for visit, _, _ in placed
        if visit.date == standard.date and visit.kind != "standard"
        for tag in visit.citations
    }
    return [c for c in standard.citations.values() if c.also_complaint and c.tag not in listed]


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
    displacing, merging = _close_surveys(placed, days)
    if not displacing and not merging:
        return lines
    lines = list(lines)
    where = {line.citation: index for index, line in enumerate(lines)}
    for higher_counts, pairs in ((False, displacing), (True, merging)):
        for first, second in pairs:
            for tag in first.citations.keys() & second.citations.keys():
                kept, twin = where.get((first.key, tag)), where.get((second.key, tag))
                if (
                    kept is None
                    or twin is None
                    or not (lines[kept].counted and lines[twin].counted)
                ):
                    continue
                if higher_counts and lines[twin].severity > lines[kept].severity:
                    standard = lines[kept]
                    lines[twin] = lines[twin]._replace(rank=standard.rank, cycle=standard.cycle)
                    kept, twin = twin, kept
                    where[first.key, tag] = kept
                why = f"counted once, with the {survey_name(*lines[kept].survey)}"
                lines[twin] = lines[twin]._replace(points=0, counted=False, why=why)
    return lines


def _close_surveys(placed: Sequence[Placed], days: int | None) -> tuple[list[Pair], list[Pair]]:
    """Within so many days: infection control and any other; then standard and complaint."""
    displacing, merging = [], []
    for index, (visit, _, as_standard) in enumerate(placed):
        for other, _, other_as_standard in placed[index + 1 :]:
            if days is None or (visit.date - other.date).days > days:
                break
            infection_control = visit.kind == "infection_control"
            if infection_control != (other.kind == "infection_control"):
                displacing.append((visit, other) if infection_control else (other, visit))
            elif as_standard != other_as_standard:
                merging.append((visit, other) if as_standard else (other, visit))
    return displacing, merging
