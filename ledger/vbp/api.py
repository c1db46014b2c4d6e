"""`Demonstration`: the Python API of the demonstration, which `fivestar vbp` itself uses."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from ...events.base import Draft, Origin
from ...events.errors import Refused
from ...events.months import Month
from ...events.progress import Progress, no_progress
from ...events.vbp import BASE_YEAR, Enrolment, Year
from ...projections.causes import listing
from ...projections.vbp.awards import Award
from ...projections.vbp.facts import Home, State
from ...projections.vbp.flags import Flag, flags_of
from ...projections.vbp.pool import Pool, pool_of
from ...projections.vbp.results import Results, pay, score
from ...projections.vbp.rulebook import load_rules
from ...projections.vbp.rules import Rules
from ..api import Ledger
from ..intake.vbp.known import add_surveys, enrolled, replacing
from ..questions.names import find_among
from ..store import file as store
from ..store.log import Log

if TYPE_CHECKING:
    from ...events.readers.sources import Source, StrPath
    from ...events.readers.tables import Table
    from ...projections.vbp.simulation import Simulated
    from ..intake.ingest import Ingested


def read_rules(path: "StrPath | None") -> Rules:
    """The shipped rules, under those of this file."""
    if path is None:
        return load_rules()
    from ...events.readers.text import read_text

    source = _only(path)
    return load_rules(read_text(source), source.name)


class Demonstration:
    """A ledger, under these rules, as it was known by the first of the month `as_of`.

    With no `year`, each state's latest with figures is meant. What cannot be done is `Refused`.
    With `stand_ins`, Five-Star's figures are scored where the report's own are lacking.
    """

    def __init__(
        self,
        ledger: Ledger,
        rules: Rules | None = None,
        as_of: Month | None = None,
        stand_ins: bool = False,
    ) -> None:
        self.stand_ins = stand_ins
        self.ledger, self.rules, self.as_of = ledger, rules or load_rules(), as_of

    def states(self, state: str | None = None) -> list[State]:
        with self._log() as log:
            return self._states(log, state)

    def scores(self, state: str | None = None, year: int | None = None) -> list[Results]:
        return [self._scored(each, year) for each in self.states(state)]

    def payments(
        self, state: str | None = None, year: int | None = None, pool: Decimal | None = None
    ) -> list[Results]:
        """Out of each state's savings or, given a `pool`, out of that."""
        return [pay(results, pool) for results in self.scores(state, year)]

    def pools(
        self, state: str | None = None, year: int | None = None
    ) -> list[tuple[State, Year, Pool]]:
        years = [(each, each.year(year)) for each in self.states(state)]
        return [(each, when, pool_of(each, when, self.rules.pool)) for each, when in years]

    def flags(
        self, state: str | None = None, year: int | None = None
    ) -> list[tuple[State, Year, list[Flag]]]:
        found = []
        for each in self.states(state):
            when, homes = each.year(year), each.group("demonstration")
            found.append((each, when, [f for h in homes for f in flags_of(h, when, self.rules)]))
        return found

    def explain(
        self, home: str, year: int | None = None, pool: Decimal | None = None
    ) -> tuple[Results, Award]:
        """The home's part in its state's results. They are unpaid if there is no pool yet."""
        state, found = _find(self.states(), home)
        if found.group == "comparison":
            raise Refused(f"home {found.ccn} is in the comparison group, which is not scored")
        results = self._scored(state, year)
        try:
            results = results if results.year.year == BASE_YEAR else pay(results, pool)
        except Refused as why:
            results.notes.append(f"No payment can be worked out: {why}.")
        return results, next(award for award in results.awards if award.card.home is found)

    def simulate(
        self,
        seed: int,
        file: "StrPath | None" = None,
        state: str | None = None,
        year: int = BASE_YEAR,
    ) -> "Simulated":
        """On the homes of a file, or else on both groups of the ledger."""
        from ...events.readers.vbp.homes import read_home_years
        from ...projections.vbp.simulation import home_year, simulate

        if file:
            return simulate(read_home_years(_table(file)), seed, self.rules)
        found = (home_year(home, s.year(year)) for s in self.states(state) for home in s.homes)
        return simulate([home for home in found if home], seed, self.rules)

    def assign(
        self, file: "StrPath", seed: int, day: date, dry_run: bool = False
    ) -> tuple[list[Enrolment], "Ingested"]:
        """Enrol the applicants of a file, each in one group or the other."""
        from ...events.readers.vbp.homes import read_applicants
        from ...projections.vbp.assignment import assign

        table = _table(file)
        applicants, absent = read_applicants(table)
        if not applicants:
            raise table.refusal("there are no applicants in it")
        lines = {applicant.ccn: line for applicant, line in applicants.items()}
        enrolments = assign(applicants, seed, day, self.rules.assignment)
        name, digest = table.source.basename, table.source.digest
        drafts = [Draft(each, Origin(name, digest, lines[each.ccn])) for each in enrolments]
        done = self.ledger.append(drafts, dry_run)
        if absent:
            done.warnings.append(
                f"Not stratified by {listing(absent)}: the file has no such column."
            )
        return enrolments, done

    def measure(
        self,
        *paths: "StrPath",
        years: Sequence[int] = (),
        adjust: bool = True,
        known_on: date | None = None,
        ccn: str | None = None,
        dry_run: bool = False,
        progress: Progress = no_progress,
        strict: bool = False,
    ) -> "Ingested":
        """Append life-safety citations, and the totals of staffing extracts and, for these
        `years`, of residents' records. If `strict`, an untidy MDS record is refused."""
        from ..intake.vbp.files import sort_out
        from ..intake.vbp.life_safety import read_tables, unlogged
        from ..intake.vbp.staffing import staffing_drafts

        states = self.states()
        staffing, residents, mds_3, life_safety, skipped = sort_out(paths)
        notes = [f"Not read: {listing(skipped, 5)}."] if skipped else []
        drafts = staffing_drafts(staffing, self.rules, ccn, notes)
        if residents or mds_3:
            from ..intake.vbp.residents import resident_drafts

            if not years:
                first = mds_3[0] if mds_3 else residents[0].source
                raise Refused("residents' records need --year; the base year is 0", first.name, 1)
            numbers = sorted(set(years))
            drafts += resident_drafts(
                residents, mds_3, states, numbers, self.rules, adjust, strict, notes, progress
            )
        cited = read_tables(life_safety, {home.ccn for s in states for home in s.homes}, notes)
        with self._log() as log:
            drafts = [*replacing(log, drafts, notes, known_on), *unlogged(log, cited, known_on)]
        return self.ledger.append(drafts, dry_run)._replace(warnings=notes)

    def _scored(self, state: State, year: int | None) -> Results:
        results = score(state, year, self.rules)
        if f"{results.year.last}" >= (f"{self.as_of}-01" if self.as_of else f"{date.today()}"):
            results.notes.insert(0, f"Provisional, as the year runs until {results.year.last}.")
        return results

    def _states(self, log: Log, state: str | None) -> list[State]:
        found = [s for s in enrolled(log, self.as_of).values() if state in (None, s.code)]
        if not found:
            where = f" in {state}" * bool(state) + f" as of {self.as_of}" * bool(self.as_of)
            raise Refused(f"no home is enrolled{where}; see `fivestar vbp assign`")
        for each in found:
            add_surveys(log, each, self.as_of)
            if self.stand_ins:
                from ..intake.vbp.figures import add_figures

                add_figures(log, each, self.as_of, self.rules.stand_ins)
        return [each._replace(stand_ins=self.stand_ins) for each in found]

    @contextmanager
    def _log(self) -> Iterator[Log]:
        with store.reading(self.ledger.path) as db:
            yield Log(db)


def _find(states: Sequence[State], wanted: str) -> tuple[State, Home]:
    """Among the enrolled homes, which Five-Star need not know."""
    homes = {home.ccn: (state, home) for state in states for home in state.homes}
    names = ((ccn, home.name) for ccn, (_, home) in homes.items())
    return homes[find_among(names, wanted, "enrolled home")]


def _only(path: "StrPath") -> "Source":
    from ...events.readers.sources import find_sources

    sources = list(find_sources([path]))
    if len(sources) != 1:
        raise Refused(f"one file is needed, and this holds {len(sources)}", str(path))
    return sources[0]


def _table(path: "StrPath") -> "Table":
    from ...events.readers.formats import open_table

    return open_table(_only(path))
