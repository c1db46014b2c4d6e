"""A release as its tables' columns, of which the facts of some homes or of all are read."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from attrs import Factory, define

from ...base import Draft
from ...months import Month
from ...release import Subject
from . import measures, provider, surveys
from .digests import Numbers
from .extracts import set_aside_short, too_few
from .held import Held
from .layouts import Layout
from .pages import drop_edges
from .snapshot import Snapshot

SUBJECTS: dict[Layout, Subject] = {
    **dict.fromkeys(("citations", "survey_dates"), "surveys"),
    **dict.fromkeys(("provider", "mds", "claims", "qrp"), "figures"),
}


@define(slots=False)
class Scan:
    month: Month
    tables: list[Held] = Factory(list)  # ProviderInfo first: its names and states rank highest
    shared: list[Draft] = Factory(list)
    warnings: list[str] = Factory(list)
    cut: dict[Layout, set[str]] = Factory(dict)  # the homes that run on to a missing page
    rosters: dict[Layout, bool] = Factory(dict)  # tables of every open home; whether national
    # By subject, and for CMS's "answers": each table's homes, and the digest of each.
    digests: dict[str, list[tuple[dict[str, int], Numbers]]] = Factory(dict)

    def hold(self, held: Held) -> None:
        """Every column but two counts towards some digest."""
        names = held.columns.text.keys() - {"ccn", "processing_date"}
        found: dict[str, Numbers] = {}
        if held.layout == "provider":
            found["surveys"] = held.digests(provider.SURVEY_COLUMNS, provider.CITATION_COUNTS)
            found["answers"] = held.digests(provider.ANSWER_COLUMNS)
            names -= {*provider.SURVEY_COLUMNS, *provider.ANSWER_COLUMNS}
        found[SUBJECTS[held.layout]] = held.digests(names)
        for name, digests in found.items():
            self.digests.setdefault(name, []).append((held.homes, digests))
        self.tables.append(held)

    @cached_property
    def states(self) -> dict[str, str | None]:
        """The homes, each with its state if a table gives it."""
        found: dict[str, str | None] = {}
        for held in reversed(self.tables):
            cut = self.cut.get(held.layout, ())
            for ccn, state in zip(held.homes, held.states, strict=True):
                if ccn not in cut and (state or ccn not in found):
                    found[ccn] = state
        return found

    def snapshot(self) -> Snapshot:
        """All of it. The two have one list of warnings."""
        snapshot, short = self.read(None)
        snapshot.shared, snapshot.warnings = self.shared, self.warnings
        if short:
            self.warnings.append(too_few(self.month, short))
        return snapshot

    def read(
        self, ccns: Collection[str] | None, unwanted: Mapping[str, Collection[Subject]] = {}
    ) -> tuple[Snapshot, list[str]]:
        """Some homes; and those of them whose citations are too few to be used.

        The facts of a home's `unwanted` subjects are there by name, but are None.
        """
        snapshot = Snapshot(self.month)
        for held in self.tables:
            layout, cut = held.layout, self.cut.get(held.layout, set())
            listed = [c for c in (held.homes if ccns is None else ccns) if c in held.homes]
            held.identify(listed, snapshot)
            passed = {ccn for ccn in listed if SUBJECTS[layout] in unwanted.get(ccn, ())}
            if wanted := [ccn for ccn in listed if ccn not in passed]:
                _read(held, wanted, snapshot)
            if passed:
                _pass(held, passed, snapshot)
            drop_edges(layout, cut.intersection(listed), snapshot)
            if layout in self.rosters:
                marks = {"roster": True} | ({"national": True} if self.rosters[layout] else {})
                _add(marks, listed, snapshot)
        return snapshot, set_aside_short(snapshot)


def _read(held: Held, homes: Collection[str], snapshot: Snapshot) -> None:
    layout, (columns, ccns) = held.layout, held.rows(homes)
    if layout == "provider":
        provider.read_provider(columns, ccns, snapshot, held.outranked)
    elif layout == "citations":
        surveys.read_citations(held.table, columns, ccns, snapshot)
    elif layout == "survey_dates":
        surveys.read_survey_dates(held.table, columns, ccns, snapshot)
    elif layout in ("mds", "claims", "qrp"):
        measures.read_measures(layout, columns, ccns, snapshot)


def _pass(held: Held, homes: Collection[str], snapshot: Snapshot) -> None:
    """CMS's answers, and the dates that go with them, are wanted all the same."""
    if held.layout == "provider":
        provider.read_provider(*held.rows(homes), snapshot, held.outranked, staffing=False)
    elif held.layout == "citations":
        _add({"citation_rows": None} | surveys.disputes_in(held.columns), homes, snapshot)
    elif held.layout == "survey_dates":
        _read(held, homes, snapshot)
    else:
        _add({held.layout: None}, homes, snapshot)


def _add(facts: Mapping[str, object], ccns: Iterable[str], snapshot: Snapshot) -> None:
    for ccn in ccns:
        snapshot.homes[ccn].facts.update(facts)
