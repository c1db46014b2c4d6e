"""What an ingested release said of a home, recovered from the log."""

from collections.abc import Sequence

from attrs import evolve

from ...events.base import AnyEntry
from ...events.months import Month, first_day
from ...events.readers.release.snapshot import Citations
from .differences import ANSWERS, FIGURES, IDENTITY, Facts
from .known import LISTED_SURVEYS, Known, Scope

MARKS = ("provider", "roster", "national", "disputes")


def recall(known: Known, entries: Sequence[AnyEntry], month: Month, scored: int) -> Facts | None:
    """`known` stands just after the month's `entries`. None if the release left the home out."""
    published = next((e.event for e in entries if e.event.type == "published"), None)
    if published is None:
        return None
    record, covers, day = known.record, published.covers, first_day(month)
    facts: Facts = {name: True for name in MARKS if name in covers}
    facts |= {name: getattr(record, name) or "" for name in IDENTITY if name in covers}
    facts |= {name: getattr(published, name) for name in ANSWERS if name in covers}
    for name in FIGURES.keys() & covers:
        facts[name] = evolve(known.figures[name], date=day, known_on=day)
    if "special_focus" in covers:
        facts["special_focus"] = record.special_focus

    surveys = [e.event for e in entries if e.event.type == "survey"]
    if "standard_dates" in covers:
        latest = sorted(known.standard_dates(), reverse=True)[:LISTED_SURVEYS]
        facts["standard_dates"] = {*latest, *(s.date for s in surveys if s.kind == "standard")}
    if "citation_rows" in covers:
        scope = Scope(known.standard_dates(), month, scored)
        fresh = {(s.date, s.kind, citation.tag) for s in surveys for citation in s.citations}
        fresh |= {(e.survey_date, e.kind, e.tag) for _, e in entries if hasattr(e, "tag")}
        rows: Citations = {}
        for key, visit in record.inspection.visits.items():
            for tag, citation in visit.citations.items():
                if (*key, tag) in fresh or scope.holds(*key, citation):
                    rows.setdefault(key, {})[tag] = citation
        facts["citation_rows"] = rows
    return facts


def overlaid(earlier: Facts, later: Facts) -> Facts:
    """Two issues of one month. The later wins, but only on what it covers."""
    facts = earlier | later
    if "provider" in earlier and "provider" not in later:
        facts |= {name: earlier[name] for name in IDENTITY if name in earlier}
    if "citation_rows" in later and "disputes" in earlier and "disputes" not in later:
        before: Citations = earlier["citation_rows"]
        facts["citation_rows"] = {
            key: {
                tag: evolve(citation, dispute=was.dispute)
                if (was := before.get(key, {}).get(tag))
                else citation
                for tag, citation in cited.items()
            }
            for key, cited in later["citation_rows"].items()
        }
    return facts
