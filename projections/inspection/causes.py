"""Why an inspection score moved: each line's change, put down to its cause."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from ...events.base import AnyEntry
from ..arithmetic import weighted
from ..causes import Cause, listing, plural
from ..facts.inspection import InspectionFacts, Key, Visit
from .accounting import beyond, unexplained
from .lines import Line, survey_name
from .score import CycleScore, InspectionScore

NONE = Fraction(0)


def between_citations(
    before: InspectionScore,
    after: InspectionScore,
    facts: InspectionFacts,
    news: Sequence[AnyEntry],
) -> list[Cause]:
    """A citation that is both rescored and moved is rescored first, at its old weight."""
    reweighed = [c.weight for c in before.cycles] != [c.weight for c in after.cycles]
    alike = () if reweighed else set(before.lines).intersection(after.lines)
    old = {line.citation: line for line in before.lines if line not in alike}
    new = {line.citation: line for line in after.lines if line not in alike}
    known = {visit.key for visit, _, _ in before.placed}
    added: dict[Key, list[Line]] = {
        visit.key: []
        for visit, _, as_standard in after.placed
        if as_standard and visit.key not in known
    }
    moved: dict[tuple[Key, int, int], list[int]] = {}
    rescored = []
    for key in {**old, **new}:
        was, now, (survey, _) = old.get(key), new.get(key), key
        if was is None:
            added.setdefault(survey, []).append(new[key])
            continue
        visit = facts.visits.get(survey)
        points = now.points if now else was.points
        if now is None and not (visit and was.tag in visit.citations):
            points = 0
            twin = facts.slips.get(survey)
            rescored.append(_rescored(was, None, before.weight(was.cycle), news, twin))
        elif now and (now.points, now.severity, now.counted) != (
            was.points,
            was.severity,
            was.counted,
        ):
            rescored.append(_rescored(was, now, before.weight(was.cycle), news))
        if points and before.weight(was.cycle) != (after.weight(now.cycle) if now else NONE):
            moved.setdefault((survey, was.cycle, now.cycle if now else 0), []).append(points)

    undone = _undoing(news)
    for visit, _, as_standard in before.placed:
        if as_standard and visit.key not in facts.visits and not visit.citations:
            twin = facts.slips.get(visit.key)
            fate = f"is taken to be that of {twin}" if twin else "was taken off the record"
            text = f"the clean {survey_name(visit.date, visit.kind)} {fate}"
            rescored.append(
                Cause("same_survey" if twin else "retraction", text, Decimal(0), undone)
            )
    return [
        *(cited(facts.visits[key], lines, after, key in known) for key, lines in added.items()),
        *rescored,
        *(_moved(*move, points, before, after, facts) for move, points in moved.items()),
        *_revisits(before, after, facts),
    ]


def between_cycles(
    before: InspectionScore, after: InspectionScore, facts: InspectionFacts
) -> Iterator[Cause]:
    """Where one side is known only by CMS's cycle scores, causes go no finer than a cycle."""
    events = after.events or before.events
    if len(before.cycles) != len(after.cycles) or not after.cycles:
        change = (after.score or Decimal(0)) - (before.score or Decimal(0))
        text = f"the score now rests on {plural(len(after.cycles), 'cycle')}"
        yield Cause("cycle", text if after.cycles else "CMS's weighted score moved", change, events)
        return
    for was, now in zip(before.cycles, after.cycles, strict=True):
        change = weighted(now.total, now.weight) - weighted(was.total, was.weight)
        replaced = _is_replaced(was, now)
        if not change and not replaced:
            continue
        details = _cycle_details(was, now, before)
        own = facts.visits.get((now.survey_date or date.min, "standard"))
        text = (
            f"cycle {now.number} went from {was.total} to {now.total} points (weight {now.weight})"
        )
        yield Cause(
            "survey" if replaced and now.number == 1 else "cycle",
            f"{text}: {'; '.join(details)}" if details else text,
            change,
            (*(own.events if own and replaced else ()), *events),
        )


def not_accounted_for(before: InspectionScore, after: InspectionScore) -> Iterator[Cause]:
    """The change in those points of CMS's cycle scores that no citation in the ledger explains."""
    old, new = unexplained(before), unexplained(after)
    for number in sorted(old.keys() | new.keys()):
        was, now = old.get(number, 0), new.get(number, 0)
        if change := weighted(now, after.weight(number)) - weighted(was, before.weight(number)):
            counts = [c.complaints for s in (before, after) for c in s.cycles if c.number == number]
            settled = f"the ledger's citations now give all of cycle {number}"
            text = f"unexplained: {beyond(number, now) if now else settled} ("
            text += f"{was:+} unexplained before, " if was else ""
            text += f"weight {after.weight(number)})"
            day = after.cycles[number - 1].survey_date if number <= len(after.cycles) else None
            dates = [cycle.survey_date for cycle in before.cycles]
            if day and day not in dates:
                text += f"; its standard survey of {day} is new"
            elif day in dates[number - 1 : number] and None not in counts and len(set(counts)) == 2:
                text += f"; CMS's count of complaint citations {counts[0]} -> {counts[1]}"
            yield Cause("unexplained", text, change, after.events or before.events)


def _is_replaced(was: CycleScore, now: CycleScore) -> bool:
    """A file that leaves out a cycle's date says nothing of its survey."""
    return None not in (was.survey_date, now.survey_date) and was.survey_date != now.survey_date


def _cycle_details(was: CycleScore, now: CycleScore, before: InspectionScore) -> list[str]:
    details = []
    if _is_replaced(was, now):
        seen = any(cycle.survey_date == now.survey_date for cycle in before.cycles)
        new = "the" if seen else "a new"
        details.append(
            f"{new} standard survey of {now.survey_date} replaces that of {was.survey_date}"
        )
    if None not in (was.complaints, now.complaints) and was.complaints != now.complaints:
        details.append(f"complaint citations {was.complaints} -> {now.complaints}")
    if was.revisit_points != now.revisit_points:
        details.append(f"revisit points {was.revisit_points} -> {now.revisit_points}")
    return details


def cited(visit: Visit, lines: list[Line], after: InspectionScore, known: bool = False) -> Cause:
    """What these lines of a survey add to the score."""
    name = survey_name(visit.date, visit.kind)
    change = sum((weighted(line.points, after.weight(line.cycle)) for line in lines), Decimal(0))
    if not lines:
        none = "has no citations" if after.basis == "computed" else "has no citations in the ledger"
        return Cause("survey", f"{name} {none}", change, visit.events)
    weights = listing(sorted({str(after.weight(line.cycle)) for line in lines}))
    verb = "also cited" if known else "cited"
    if len(lines) == 1:
        line = lines[0]
        about = ", ".join(
            filter(None, [plural(line.points, "point"), line.why, f"weight {weights}"])
        )
        text = f"{name} {verb} {line.tag} at {line.severity} ({about})"
    else:
        worst = sorted(lines, key=lambda line: (-line.points, line.tag))
        each = [f"{n.tag} at {n.severity} ({n.points}{n.why and ', '}{n.why})" for n in worst]
        total = plural(sum(line.points for line in lines), "point")
        text = f"{name} {verb} {listing(each, most=4)}: {total}, weight {weights}"
    return Cause("survey", text, change, visit.events)


def _rescored(
    was: Line,
    now: Line | None,
    weight: Fraction,
    news: Sequence[AnyEntry],
    twin: date | None = None,
) -> Cause:
    points = now.points if now else 0
    subject = f"{was.tag} of the {survey_name(was.date, was.kind)}"
    letter = (
        f"from {was.severity} to {now.severity}" if now and now.severity != was.severity else ""
    )
    rulings = [
        entry
        for entry in news
        if getattr(entry.event, "tag", None) == was.tag and entry.event.survey_date == was.date
    ]
    events = tuple(entry.seq for entry in rulings)
    outcome = next((e.event for e in reversed(rulings) if e.event.type == "idr_outcome"), None)
    undone = _undoing(news)
    if twin:
        kind, text = "same_survey", f"{subject} now counts under the date {twin}"
    elif now and now.why.startswith("under"):
        kind, text = "dispute", f"{subject} is {now.why}, and is not scored meanwhile"
    elif outcome:
        verb = "deleted" if not now else "changed" if letter else "upheld"
        kind, text = "idr_outcome", f"{outcome.process} {verb} {subject} {letter}"
        if letter and outcome.outcome == "upheld":
            text = f"CMS shows {subject} as upheld, which takes it {letter}"
    elif rulings:
        kind, text = "correction", f"CMS {'changed' if now else 'withdrew'} {subject} {letter}"
    elif undone:
        how = f"corrected {letter}" if now else "retracted"
        kind, text, events = "retraction", f"{subject} was {how}", undone
    else:
        events = tuple(e.seq for e in news if e.event.type == "survey")
        if now and now.why.startswith("counted"):
            kind, text = "duplicate", f"{subject} is now {now.why}"
        elif was.why.startswith("counted"):
            kind, text = "duplicate", f"{subject} now counts on its own"
        else:
            kind, text = "correction", f"{subject} is now listed differently {letter}"
    why = f", {now.why}" if now and now.why and kind in ("correction", "idr_outcome") else ""
    text = f"{text.strip()} ({was.points} -> {points} points{why}, weight {weight})"
    return Cause(kind, text, weighted(points - was.points, weight), events)


def _moved(
    key: Key,
    was: int,
    now: int,
    points: list[int],
    before: InspectionScore,
    after: InspectionScore,
    facts: InspectionFacts,
) -> Cause:
    old, new = before.weight(was), after.weight(now) if now else NONE
    by_rank = any(visit.key == key and as_standard for visit, _, as_standard in before.placed)
    total = sum(points)
    if not now and key in facts.waiting:
        kind, what = "unlisted", "is yours, and does not count while CMS's release lacks it"
    elif was == now:
        kind, what = "weights", f"is one of {len(after.cycles)} cycles now"
    elif by_rank:
        kind, what = "displaced", f"moved to cycle {now}" if new else "is no longer scored"
    elif (
        now and len({rank for s in (before, after) for v, rank, _ in s.placed if v.key == key}) == 1
    ):
        kind, what = "duplicate", f"now counts in cycle {now}, by the 15-day rule"
    else:
        kind, what = "ageing", f"aged into cycle {now}" if new else "aged out of the score"
    text = f"{survey_name(*key)} {what} ({plural(total, 'point')}, weight {old} -> {new})"
    visit = facts.visits.get(key)
    return Cause(
        kind, text, weighted(total, new) - weighted(total, old), visit.events if visit else ()
    )


def _revisits(
    before: InspectionScore, after: InspectionScore, facts: InspectionFacts
) -> Iterator[Cause]:
    old = {cycle.survey_date: cycle for cycle in before.cycles if cycle.revisit_points}
    new = {cycle.survey_date: cycle for cycle in after.cycles if cycle.revisit_points}
    for day in {**old, **new}:
        was, now = old.get(day), new.get(day)
        parts = [weighted(c.revisit_points, c.weight) if c else Decimal(0) for c in (was, now)]
        if parts[0] == parts[1]:
            continue
        shown = [f"{c.revisit_points} at weight {c.weight}" if c else "0" for c in (was, now)]
        count = plural(now.revisits, "revisit") if now else "revisits"
        text = f"{count} for the standard survey of {day}: points {shown[0]} -> {shown[1]}"
        seq = facts.revisit_events.get(day or date.min)
        yield Cause("revisit", text, parts[1] - parts[0], (seq,) if seq else ())


def _undoing(news: Sequence[AnyEntry]) -> tuple[int, ...]:
    return tuple(
        seq for seq, e in news if e.type in ("retraction", "survey_withdrawn") or e.corrects
    )
