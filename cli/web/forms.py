"""What a user can record, and the event that each form makes."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, NamedTuple

from ...events.base import Event
from ...events.errors import Problem, refuse_any
from ...events.readers import cells
from ...events.readers.fields import MAX_CITATIONS, Spelling
from ...projections.causes import listing, plural
from ...projections.fold.rating import Worksheet
from ...projections.inspection.lines import KIND_NAMES, Line, survey_name
from ...projections.inspection.tags import titled
from . import tags, words

Given = Mapping[str, str]
Fields = dict[str, Any]

PROCESSES = {
    "IDR": "Informal dispute resolution (IDR)",
    "IIDR": "Independent informal dispute resolution (IIDR)",
}
NOTICES = {
    "statement_of_deficiencies": "statement of deficiencies (form CMS-2567)",
    "penalty": "notice of a civil money penalty",
    "remedy": "notice of another remedy",
    "iidr_offer": "offer of independent IDR",
    "collection": "notice that a penalty will be collected",
    "decision": "judge's decision",
}
STEPS = {
    "hearing": "asked for a hearing",
    "waiver": "waived the hearing",
    "escrow_payment": "paid the penalty into escrow",
    "appeals_board": "appealed to the Departmental Appeals Board",
}


class Form(NamedTuple):
    type: str
    name: str
    about: str
    read: Callable[[Given], Fields]  # raises ValueError, with every fault
    tell: Callable[[Any], str]


def citation_key(line: Line) -> str:
    return f"{line.tag}_{line.date}_{line.kind}"


def choices(kind: str, sheet: Worksheet) -> list[tuple[str, str]]:
    """The citations or the surveys that a form can be about, the latest first."""
    result = sheet.inspection
    if kind in ("dispute", "outcome"):
        lines = sorted(result.lines, key=lambda line: (line.date, line.points), reverse=True)
        return [
            (citation_key(n), f"{titled(n.tag)} at {n.severity}, {_survey_text(*n.survey)}")
            for n in lines
        ]
    surveys = {(cycle.survey_date, "standard") for cycle in result.cycles if cycle.survey_date}
    if kind != "revisit":  # only a standard survey's revisits are scored
        surveys |= {visit.key for visit, _, _ in result.placed}
    return [(str(day), _survey_text(day, of)) for day, of in sorted(surveys, reverse=True)]


def _survey_text(day: date, kind: str) -> str:
    return f"{KIND_NAMES[kind]} of {words.day(day)}"


def rows_in(given: Given) -> int:
    """How many rows of citations a survey's form came with."""
    return min(sum(name.startswith("tag") for name in given), MAX_CITATIONS + 1)


def read(form: Form, ccn: str, given: Given) -> tuple[Event, Fields]:
    """The event, and its fields as an event file has them."""
    try:
        fields = {"type": form.type, "ccn": ccn, "date": str(_day(given))} | form.read(given)
        fields["note"] = " ".join(given.get("note", "").split()) or None
        return Spelling().event(fields), fields
    except ValueError as error:
        refuse_any(Problem(str(cause)) for cause in error.args)
        raise


def _day(given: Given) -> date:
    day = cells.day(_needed(given, "date", "give the date"))
    if day > date.today():
        raise ValueError(f"{day} is in the future: only what has happened can be recorded")
    return day


def _needed(given: Given, name: str, plea: str) -> str:
    if value := given.get(name, "").strip():
        return value
    raise ValueError(plea)


def _survey(given: Given) -> Fields:
    found, faults = [], []
    for row in range(1, rows_in(given) + 1):
        if not any(given.get(f"{name}{row}", "").strip() for name in ("tag", "letter", "past")):
            continue
        try:
            tag = tags.find(_needed(given, f"tag{row}", "give its tag"), _day(given))
            letter = _needed(given, f"letter{row}", f"choose the letter of {tag}")
            past = f"past{row}" in given
            found.append({"tag": tag, "severity": letter, "past_noncompliance": past})
        except ValueError as error:
            faults.append(f"citation {row}: {error}")
    if faults:
        raise ValueError(*faults)
    kind = _needed(given, "kind", "choose the kind of survey")
    return {"kind": kind, "citations": found, "separate": "separate" in given}


def _revisit(given: Given) -> Fields:
    return {
        "survey_date": _needed(given, "survey_date", "choose the survey"),
        "number": _needed(given, "number", "say which revisit it was"),
    }


def _dispute(given: Given) -> Fields:
    named = _needed(given, "citation", "choose the citation").split("_", 2)
    fields = dict(zip(("tag", "survey_date", "kind"), named, strict=False))
    return fields | {"process": given.get("process")}


def _outcome(given: Given) -> Fields:
    outcome = _needed(given, "outcome", "choose the outcome")
    letter = _needed(given, "severity", "choose the new letter") if outcome == "changed" else None
    return _dispute(given) | {"outcome": outcome, "severity": letter}


def _notice(given: Given) -> Fields:
    return {
        "survey_date": _needed(given, "survey_date", "choose the survey"),
        "kind": _needed(given, "kind", "choose the kind of letter"),
        "received": given.get("received"),
    }


def _step(given: Given) -> Fields:
    return {
        "survey_date": _needed(given, "survey_date", "choose the survey"),
        "step": _needed(given, "taken", "choose what the home did"),
    }


def _tell_notice(event: Any) -> str:
    return f"the {NOTICES[event.kind]} of {event.date}, about the survey of {event.survey_date}"


def _tell_step(event: Any) -> str:
    return f"on {event.date} the home {STEPS[event.step]}, over the survey of {event.survey_date}"


def _tell_survey(event: Any) -> str:
    cited = [
        f"{titled(c.tag)} at {c.severity}" + " as past non-compliance" * c.past_noncompliance
        for c in event.citations
    ]
    found = f"{plural(len(cited), 'citation')}: {listing(cited)}" if cited else "no citations"
    return f"the {survey_name(event.date, event.kind)}, with {found}"


def _tell_revisit(event: Any) -> str:
    return f"revisit {event.number} on {event.date}, after the survey of {event.survey_date}"


def _citation(event: Any) -> str:
    return f"{titled(event.tag)}, of the survey of {event.survey_date},"


def _tell_dispute(event: Any) -> str:
    return f"{_citation(event)} went to {event.process} on {event.date}"


def _tell_outcome(event: Any) -> str:
    outcome = f"changed to {event.severity}" if event.outcome == "changed" else event.outcome
    return f"{_citation(event)} was {outcome} at {event.process} on {event.date}"


FORMS = {
    "survey": Form(
        "survey",
        "Survey",
        "CMS lists a survey two to four months late. Enter it now, to see what it will do.",
        _survey,
        _tell_survey,
    ),
    "revisit": Form(
        "revisit",
        "Revisit",
        "Surveyors came back to check the corrections. A second revisit, or more, adds points.",
        _revisit,
        _tell_revisit,
    ),
    "dispute": Form(
        "dispute",
        "Dispute",
        "The home has asked for a citation to be reviewed.",
        _dispute,
        _tell_dispute,
    ),
    "outcome": Form(
        "idr_outcome",
        "Dispute outcome",
        "A disputed citation was deleted, changed or upheld. No dispute need be entered first.",
        _outcome,
        _tell_outcome,
    ),
    "notice": Form(
        "notice",
        "Notice",
        "A letter from the state or CMS. It moves no star, but starts the clock for an appeal.",
        _notice,
        _tell_notice,
    ),
    "step": Form(
        "appeal_step",
        "Appeal step",
        "Something that the home did to meet a deadline. It moves no star.",
        _step,
        _tell_step,
    ),
}
