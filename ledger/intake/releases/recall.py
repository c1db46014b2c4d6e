"""What an ingested release said of a home, recovered from the log."""

from collections.abc import Sequence

from attrs import evolve

from ....events.base import AnyEntry
from ....events.inspection import Citation
from ....events.months import Month, first_day
from ....events.readers.release.snapshot import Citations
from ....projections.facts.inspection import Key
from .differences import ANSWERS, FIGURES, IDENTITY
from .known import Facts, Known

MARKS = ("provider", "roster", "national", "disputes")


def recall(known: Known, entries: Sequence[AnyEntry], month: Month) -> Facts | None:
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

    if "citation_rows" in covers:
        rows = {key: cited for key in record.inspection.visits if (cited := known.listed(key))}
        facts["citation_rows"] = rows if "disputes" in covers else _with_disputes_of({}, rows)
    return facts


def overlaid(earlier: Facts, later: Facts) -> Facts:
    """Two issues of one month. The later wins, but only on what it covers."""
    facts = earlier | later
    if "provider" in earlier and "provider" not in later:
        facts |= {name: earlier[name] for name in IDENTITY if name in earlier}
    if "citation_rows" in later and "disputes" in earlier and "disputes" not in later:
        facts["citation_rows"] = _with_disputes_of(earlier["citation_rows"], later["citation_rows"])
    return facts


def _with_disputes_of(source: Citations, rows: Citations) -> Citations:
    def marked(key: Key, citation: Citation) -> Citation:
        twin = source.get(key, {}).get(citation.tag)
        dispute = twin.dispute if twin else None
        return citation if dispute == citation.dispute else evolve(citation, dispute=dispute)

    return {key: {tag: marked(key, c) for tag, c in cited.items()} for key, cited in rows.items()}
