"""The record behind an exhibit: what changed and why, the events, and the rules."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from ....events.months import Month, refresh_of
from ....projections.appeals.case import Key
from ....projections.appeals.evidence import Fact
from ....projections.appeals.exhibit import Exhibit, weighed
from ....projections.causes import Cause, Change, listing, plural, sentence
from ....projections.explanation.trail import Moment
from ....projections.explanation.wording import FOUR
from ....projections.facts.history import lapsed
from ....projections.inspection.lines import KIND_NAMES, survey_name
from ....projections.rules.edition import DOMAIN_SECTIONS
from .. import trail
from .words import month_name, reworded

_MARKS = {
    "past_noncompliance": "past non-compliance",
    "waived": "waived",
    "also_complaint": "also found on a complaint",
}
_TABLES = {"mds": "resident assessments", "claims": "Medicare claims", "qrp": "quality reporting"}
_UNLISTED = ("release_file", "superseded", "redated", "aged_out")  # bookkeeping
_MONTHLY = ("published", "averages", "intervals", "cut_points")


class Told(NamedTuple):
    headline: str
    causes: list[tuple[str, str]]  # points, and why


class Footing(NamedTuple):
    domain: str
    first: Month
    last: Month
    sources: list[str]
    doubt: str | None


def changes(moment: Moment) -> list[Told]:
    def told(change: Change) -> Told:
        headline = trail.headline(change, moment.rating, moment.cut_points, not moment.before)
        causes = [
            (trail.points_text(cause, change.domain), _cause(cause))
            for cause in change.causes
            if cause.kind != "inputs"
        ]
        return Told(reworded(headline), causes)

    return [told(c) for c in sorted(moment.changes, key=lambda c: c.domain == "overall")]


def _cause(cause: Cause) -> str:
    numbers = [str(seq) for seq in dict.fromkeys(cause.events)]
    events = f" [event{'s' * (len(numbers) > 1)} {', '.join(numbers)}]" if numbers else ""
    return reworded(cause.text) + events


def events(exhibit: Exhibit) -> tuple[list[tuple[Fact, str]], int]:
    """Each with what it says; and how many are left out, as their citations were not scored."""
    evidence, case = exhibit.evidence, exhibit.case
    sheets = [sheet for month in exhibit.months for sheet in month if sheet]
    shown = {(line.date, line.tag) for sheet in sheets for line in weighed(sheet)}
    shown |= {citation.key for citation in case.told}
    days = {cycle.survey_date for sheet in sheets for cycle in sheet.inspection.cycles}
    days |= {day for day, _ in shown}
    gone = lapsed(evidence.own) | lapsed(evidence.shared)
    found, left_out = [], 0
    for fact in evidence.facts:
        event = fact.event
        if event.type in _UNLISTED or gone.get(fact.seq, "").startswith("superseded"):
            continue
        if event.type in _MONTHLY and event.origin == "release" and not _is_of(fact, exhibit):
            continue
        if not (evidence.heading.brief.all_citations or _is_live(event, shown, days)):
            left_out += 1
            continue
        only = None if evidence.heading.brief.all_citations or event.origin == "user" else shown
        text = sentence(_said(event, only))
        text += f" It corrects event {event.corrects}." if event.corrects else ""
        text += f" Since {gone[fact.seq]}." if fact.seq in gone else ""
        found.append((fact, text + (f" Private note: {event.note}" if event.note else "")))
    return found, left_out


def files(exhibit: Exhibit, listed: Iterable[Fact]) -> list[Fact]:
    """Those of the month that is worked, and those that the listed events were read from."""
    read = {fact.digest for fact in listed}
    return [f for f in exhibit.evidence.files if f.digest in read or _is_of(f, exhibit)]


def _is_of(fact: Fact, exhibit: Exhibit) -> bool:
    return refresh_of(fact.event.known_on) == exhibit.focus.month


def _is_live(event: Any, shown: set[Key], days: set[Any]) -> bool:
    if hasattr(event, "tag"):
        return (event.survey_date, event.tag) in shown
    return event.domain != "inspection" or getattr(event, "survey_date", event.date) in days


def _said(event: Any, shown: set[Key] | None) -> str:
    match event.type:
        case "survey":
            cited = [c for c in event.citations if shown is None or (event.date, c.tag) in shown]
            rest = len(event.citations) - len(cited)
            each = [*map(_cited, cited), *[f"{plural(rest, 'citation')} not scored"] * bool(rest)]
            return f"{KIND_NAMES[event.kind]}: {'; '.join(each) or 'no citation listed'}"
        case "dispute" | "idr_outcome" | "citation_changed":
            return f"{event.tag} of {event.survey_date} {_fate(event)}"
        case "revisit":
            return f"revisit {event.number} for the survey of {event.survey_date}"
        case "survey_withdrawn":
            return f"the {survey_name(event.survey_date, 'standard')} is no longer listed"
        case "published":
            stars = [f"{star} {n}" for star in FOUR if (n := getattr(event, star))]
            score = "" if event.score is None else f"; inspection score {event.score}"
            return f"CMS's stars: {', '.join(stars)}{score}" if stars else f"listed by CMS{score}"
        case "facility":
            return f"facility: {', '.join(filter(None, [event.name, event.state, event.chain]))}"
        case "staffing_hours" | "oscar_staffing":
            hours = event.reported
            given = _figures({"RN": hours.rn, "all nurses": hours.total, "weekends": hours.weekend})
            return f"reported hours a resident day: {given}"
        case "turnover":
            rates = _figures({"all nurses": event.total, "RNs": event.rn}, "%")
            left = event.administrators
            return f"turnover: {rates}" + (
                "" if left is None else f"; administrators who left: {left}"
            )
        case "qm_refresh":
            count = plural(len({*event.values, *event.quarters}), "quality measure")
            return f"values of {count}" + (f", from {_TABLES[event.table]}" if event.table else "")
        case "special_focus":
            return f"{event.status} the Special Focus program"
        case "audit":
            return f"{'staffing' if event.kind == 'pbj' else event.kind} audit: {event.outcome}"
        case "cut_points":
            return f"cut points for {event.state}: {', '.join(map(str, event.limits))}"
        case "averages":
            return f"averages for {'the nation' if event.state == 'NATION' else event.state}"
        case "intervals":
            return "the periods that the release rests on"
        case "edition":
            return f"rules of the preparer's own, from {month_name(event.first)}: {event.name}"
        case "retraction":
            return f"event {event.event} is retracted"
    return str(event.type).replace("_", " ")


def _cited(citation: Any) -> str:
    marks = [words for mark, words in _MARKS.items() if getattr(citation, mark)]
    marks += [f"under {citation.dispute}"] if citation.dispute else []
    return f"{citation.tag} at {citation.severity}" + (f" ({listing(marks)})" if marks else "")


def _fate(event: Any) -> str:
    if event.type == "dispute":
        return f"is under {event.process}"
    if event.type == "citation_changed":
        return f"is now listed as {_cited(event.citation)}" if event.citation else "is withdrawn"
    letter = f" to {event.severity}" * (event.outcome == "changed")
    return f"is {event.outcome}{letter} by {event.process}"


def _figures(figures: dict[str, object], unit: str = "") -> str:
    given = [f"{name} {value}{unit}" for name, value in figures.items() if value is not None]
    return ", ".join(given) or "none given"


def origin(fact: Fact) -> str:
    if fact.event.origin == "user":
        return "Entered by the preparer"
    where = f"{fact.file}, line {fact.line}" if fact.line else fact.file
    return f"CMS, {month_name(refresh_of(fact.event.known_on))}: {where}"


def rules(exhibit: Exhibit) -> Iterator[Footing]:
    """For each domain, the runs of months with the same sources and the same doubt."""
    editions = {month.month: month.before.edition for month in exhibit.months}
    for domain, sections in DOMAIN_SECTIONS.items():
        footings = {
            month: (
                list(
                    dict.fromkeys(
                        r.document for r in sorted(edition.of(*sections), key=lambda r: r.since)
                    )
                ),
                edition.caveats.get(domain),
            )
            for month, edition in editions.items()
        }
        for (sources, doubt), run in groupby(footings, key=footings.__getitem__):
            months = list(run)
            yield Footing(domain, months[0], months[-1], sources, doubt)
