"""Two issues of one month. The later wins, table by table, and takes away what it leaves out."""

from collections.abc import Collection, Mapping

from attrs import evolve

from ....events.inspection import Citation
from ....events.readers.release.extracts import vetted
from ....events.readers.release.issues import withdrawn
from ....events.readers.release.release import ROSTERS
from ....events.readers.release.snapshot import Citations
from ....projections.facts.inspection import Key
from .differences import IDENTITY
from .known import Facts

# The fact that shows a home to be in each table.
MARKS = {
    **{"citations": "citation_rows", "survey_dates": "standard_dates"},
    **{table: table for table in ("provider", "mds", "claims", "qrp")},
}
_TABLE_OF = {fact: table for table, fact in MARKS.items()} | {"disputes": "citations"}


def reissued(
    earlier: Mapping[str, Facts], later: Mapping[str, Facts], whole: Collection[str]
) -> tuple[dict[str, Facts], list[str]]:
    """The month's facts, and the homes whose citations are too few to be used.

    `whole` are the later issue's tables, but for any of which only some pages came.
    """
    lost = {t: _left_out(t, earlier, later) for t in whole if t in MARKS}
    month, short = {}, []
    for ccn in earlier.keys() | later.keys():
        was, now = earlier.get(ccn), later.get(ccn)
        kept = was and of_tables(was, {t for t in MARKS if ccn not in lost.get(t, ())})
        facts = _overlaid(kept, now) if kept and now else now or kept
        if facts and was and (now or facts != was):
            facts, too_few = vetted(was, facts)
            short += [ccn] * too_few
        if facts:
            month[ccn] = facts
    return month, short


def of_tables(facts: Facts, tables: Collection[str]) -> Facts | None:
    """What these tables say of a home; None if it is in none of them."""
    own = {table for table in tables if MARKS[table] in facts}
    shared = ("name", "state", *(("roster", "national") if own.intersection(ROSTERS) else ()))
    kept = {
        name: fact
        for name, fact in facts.items()
        if name in shared or _TABLE_OF.get(name, "provider") in own
    }
    return kept if own else None


def _left_out(table: str, earlier: Mapping[str, Facts], later: Mapping[str, Facts]) -> set[str]:
    """The homes that lose a table. A citations file has no row for a home that has none."""
    had, has = (
        {c for c, facts in issue.items() if MARKS[table] in facts} for issue in (earlier, later)
    )
    states = {ccn[:2] for ccn in has}
    beside = {ccn for ccn in had - has if ccn in later and (not has or ccn[:2] in states)}
    return withdrawn(had, has) | (beside if table == "citations" else set())


def _overlaid(earlier: Facts, later: Facts) -> Facts:
    """A column that the later issue lacks still stands."""
    facts = earlier | later
    if "provider" in earlier and "provider" not in later:
        facts |= {name: earlier[name] for name in IDENTITY if name in earlier}
    if "citation_rows" in later and "disputes" in earlier and "disputes" not in later:
        facts["citation_rows"] = with_disputes_of(earlier["citation_rows"], later["citation_rows"])
    return facts


def with_disputes_of(source: Citations, rows: Citations) -> Citations:
    def marked(key: Key, citation: Citation) -> Citation:
        twin = source.get(key, {}).get(citation.tag)
        dispute = twin.dispute if twin else None
        return citation if dispute == citation.dispute else evolve(citation, dispute=dispute)

    return {key: {tag: marked(key, c) for tag, c in cited.items()} for key, cited in rows.items()}
