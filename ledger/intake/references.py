"""Whether an event names a survey or a citation that the home has."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ...events.base import AnyEntry
from ...events.readers.fields import MAX_CITATIONS
from ...projections.causes import listing
from ...projections.inspection.lines import survey_name


def unsound(event: Any, standing: Sequence[AnyEntry]) -> Iterator[str]:
    """`standing` are the home's events, with those about to be appended."""
    if event.type == "survey":
        if len(event.citations) > MAX_CITATIONS:
            yield f"a survey has at most {MAX_CITATIONS} citations"
            return
        tags = Counter(citation.tag for citation in event.citations)
        yield from (f"{tag} is cited twice on one survey" for tag in tags if tags[tag] > 1)
        yield from (
            f"{tag} is not a health tag; only F tags are scored" for tag in tags if tag[0] != "F"
        )
    elif event.domain == "inspection" and hasattr(event, "survey_date"):
        surveys = [fact for _, fact in standing if fact.type == "survey"]
        surveys.sort(key=lambda survey: abs(survey.date - event.survey_date))
        if not _is_known(event, surveys):
            yield (
                _no_survey(event, surveys)
                if event.type == "revisit"
                else _no_citation(event, surveys)
            )
        elif getattr(event, "outcome", "") == "upheld" and event.severity not in _letters(
            event, standing
        ):
            yield f'{event.tag} was not cited at {event.severity}: is the outcome "changed"?'


def orphaned(corrected: Any, replacement: Any, standing: Sequence[AnyEntry]) -> Iterator[str]:
    """The events that a survey would lose by having its date or kind corrected."""
    if corrected.type != "survey" or replacement.type != "survey":
        return
    surveys = [fact for _, fact in standing if fact.type == "survey"]
    kept = {None, *(citation.tag for citation in replacement.citations)}
    for seq, event in standing:
        follows = (
            event.domain == "inspection"
            and hasattr(event, "survey_date")
            and getattr(event, "tag", None) in kept
        )
        if follows and _is_known(event, [corrected]) and not _is_known(event, surveys):
            yield f"event {seq} ({event.type}) names the survey of {corrected.date}: correct it too"


def _is_known(event: Any, surveys: Sequence[Any]) -> bool:
    return any(
        survey.date == event.survey_date
        and getattr(event, "kind", None) in (None, survey.kind)
        and (not hasattr(event, "tag") or _cites(survey, event.tag))
        for survey in surveys
    )


def _cites(survey: Any, tag: str) -> bool:
    return any(citation.tag == tag for citation in survey.citations)


def _letters(event: Any, standing: Sequence[AnyEntry]) -> set[str | None]:
    """Each severity that a citation has had."""
    found: list[Any] = []
    for _, fact in standing:
        if fact.type == "survey" and fact.date == event.survey_date:
            found += fact.citations
        elif getattr(fact, "survey_date", None) == event.survey_date:
            changed = getattr(fact, "outcome", "") == "changed"
            found.append(fact if changed else getattr(fact, "citation", None))
    return {None, *(item.severity for item in found if item and item.tag == event.tag)}


def _no_survey(event: Any, nearest: Sequence[Any]) -> str:
    hint = f"the nearest is the {_name(nearest[0])}" if nearest else "it has none"
    return f"home {event.ccn} has no survey of {event.survey_date}; {hint}"


def _no_citation(event: Any, nearest: Sequence[Any]) -> str:
    hints = [f"{event.tag} was cited on the {_name(s)}" for s in nearest if _cites(s, event.tag)][
        :1
    ]
    if cited := next((survey for survey in nearest if survey.citations), None):
        tags = listing([citation.tag for citation in cited.citations], most=12)
        hints.append(f"the nearest, the {_name(cited)}, cited {tags}")
    problem = f"home {event.ccn} has no citation {event.tag} on a survey of {event.survey_date}"
    return "; ".join([problem, *hints])


def _name(survey: Any) -> str:
    return survey_name(survey.date, survey.kind)
