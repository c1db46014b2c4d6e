"""Any run of ingests and undos, against a model that knows only the inputs in force.

The model keeps no log. It merges each month's issues by hand, strikes amended surveys from the
files themselves, and ingests the result once, oldest first, into a new ledger.
"""

from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from fivestar.ledger import Ledger
from support.events import complaint, event, state_of, write
from support.histories import assert_sound, stored
from support.releases import Listed, citations, provider_info, staffed

MONTHS = ["2025-10", "2025-11", "2026-01", "2026-02"]
HOMES = [f"535{n:03}" for n in range(1, 7)]
OWN = "415001"  # known only from typed events
START = state_of([8], "415", opened="2025-11-01")
COMPLAINTS = ["2025-04-10", "2025-05-20"]
EARLY = "2025-06-01"  # amendments count from before any release, so in every month

maybe = st.sampled_from([None, "D", "J"])


@dataclass
class Issue:
    month: str
    tables: dict  # by name: each home's listing


@dataclass
class Typed:
    event: dict


@dataclass
class Amendment:
    ccn: str
    survey_date: str
    tags: set
    replacement: dict | None


@dataclass
class Edition:
    toml: str


@dataclass
class Undo:
    target: int  # its place among the steps


@dataclass
class Model:
    steps: list = field(default_factory=list)

    def in_force(self):
        undone = set()
        for place, step in reversed(list(enumerate(self.steps))):
            if isinstance(step, Undo) and place not in undone:
                undone.add(step.target)
        return {place: step for place, step in enumerate(self.steps) if place not in undone}

    def of(self, kind):
        return [step for step in self.in_force().values() if isinstance(step, kind)]

    def files(self, folder):
        latest = {
            (i.month, name): homes for i in self.of(Issue) for name, homes in i.tables.items()
        }
        struck = {(a.ccn, a.survey_date, tag) for a in self.of(Amendment) for tag in a.tags}
        for (month, name), homes in latest.items():
            kept = [replace(home, citations=list(unscored(home, struck))) for home in homes]
            yield table_of(folder, month, name, kept)

    def events(self):
        """Of two typed for one home and day, the last."""
        typed = {(t.event["type"], t.event["date"]): t.event for t in self.of(Typed)}
        return [
            *START,
            *typed.values(),
            *(a.replacement for a in self.of(Amendment) if a.replacement),
        ]


def unscored(home, struck):
    """A letter A earns no points. Leaving the row out could take the home from the file."""
    for day, flags, tag, letter in home.citations:
        yield day, flags, tag, "A" if (home.ccn, day, tag) in struck else letter


def table_of(folder, month, name, homes):
    writer = provider_info if name == "provider" else citations
    return writer(folder / f"{name}{month}.csv", month, homes)


class Record(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.temporary = TemporaryDirectory()
        self.numbers, self.model, self.firsts = count(), Model(), []
        self.ledger = Ledger(self.folder() / "fivestar.db")
        self.ledger.ingest(write(self.folder(), START))

    def folder(self):
        path = Path(self.temporary.name, str(next(self.numbers)))
        path.mkdir()
        return path

    def give(self, step, *paths):
        done = self.ledger.ingest(*paths)
        assert self.ledger.ingest(*paths).appended == 0
        if done.appended:
            self.note(step)

    def note(self, step):
        self.model.steps.append(step)
        self.firsts.append(self.ledger.ingests()[-1].first)

    @initialize(letter=st.sampled_from("DJ"))
    def first_release(self, letter):
        self.release("2026-01", ("provider", "citations"), (letter, "D", "J"), False, 0.3)

    @rule(
        month=st.sampled_from(MONTHS),
        tables=st.sampled_from([("provider", "citations")] * 2 + [("provider",), ("citations",)]),
        letters=st.tuples(maybe, maybe, maybe),
        absent=st.booleans(),
        rn=st.sampled_from([0.3, 1.3]),
    )
    def release(self, month, tables, letters, absent, rn):
        """The first home's only citations come and go, and so does the last home."""
        drawn = zip([*COMPLAINTS, COMPLAINTS[0]], (689, 600, 880), letters, strict=True)
        own = [(day, "NYN", tag, letter) for day, tag, letter in drawn if letter]
        homes = [
            Listed(
                ccn,
                citations=[("2025-03-03", "YNN", 800 + tag, "D") for tag in range(n)] or own,
                columns=staffed(rn if n < 2 else 0.7, 4, 4),
            )
            for n, ccn in enumerate(HOMES[: -1 if absent else None])
        ]
        folder = self.folder()
        paths = [table_of(folder, month, name, homes) for name in tables]
        self.give(Issue(month, dict.fromkeys(tables, homes)), *paths)

    @rule(day=st.sampled_from(["2025-11-01", "2026-04-10"]), hours=st.sampled_from([1, 5]))
    def typed_hours(self, day, hours):
        figures = dict.fromkeys(("rn", "total", "weekend"), hours)
        new = event("staffing_hours", day, OWN, reported=figures, adjusted=figures)
        self.give(Typed(new), write(self.folder(), [new]))

    @rule(day=st.sampled_from(["2025-12-05", "2026-06-10"]), letter=st.sampled_from("DJ"))
    def typed_survey(self, day, letter):
        new = complaint(day, f"F689 {letter}", ccn=OWN)
        self.give(Typed(new), write(self.folder(), [new]))

    @rule(data=st.data())
    def retract_a_typed_event(self, data):
        rows = list(self.ledger.events(OWN))[len(START) :]
        gone = self.ledger.lapsed(rows)
        live = [row for row in rows if row.seq not in gone and row.type != "retraction"]
        if live:
            row = data.draw(st.sampled_from(live))
            retraction = {"type": "retraction", "date": EARLY, "event": row.seq}
            target = next(
                place for place, first in enumerate(self.firsts) if first == row.seq
            )  # retracted from the start, it is as good as undone
            self.give(Undo(target), write(self.folder(), [retraction]))

    @rule(data=st.data(), correct=st.booleans())
    def amend_a_cms_survey(self, data, correct):
        rows = [row for row in self.ledger.events(HOMES[0], "survey") if row.date in COMPLAINTS]
        gone, amended = (
            self.ledger.lapsed(rows),
            {a.survey_date for a in self.model.steps if isinstance(a, Amendment)},
        )
        live = [row for row in rows if row.seq not in gone and row.date not in amended]
        if not live:
            return
        row = data.draw(st.sampled_from(live))
        tags = {int(citation.tag[1:]) for citation in row.event.citations}
        new = {"type": "retraction", "date": EARLY, "event": row.seq}
        moved = complaint(row.date[:-1] + "1", "F812 G", known_on=EARLY) if correct else None
        if moved:
            new |= {"type": "correction", "replacement": moved}
        self.give(Amendment(HOMES[0], row.date, tags, moved), write(self.folder(), [new]))

    @rule(first=st.sampled_from(["2025-11", "2062-10"]), bound=st.sampled_from([160, 370]))
    def edition(self, first, bound):
        bands = [[1, 0, bound - 1], *([n, bound + n - 2, bound + n - 2] for n in (2, 3, 4))]
        toml = f'[edition]\nname = "Own"\nfrom = "{first}"\n[staffing]\n'
        toml += f"stars = {[*bands, [5, bound + 3, 380]]}\n"
        (path := self.folder() / "own.toml").write_text(toml)
        self.give(Edition(toml), path)

    @precondition(lambda self: self.model.steps)
    @rule(data=st.data())
    def undo(self, data):
        listed = self.ledger.ingests()[1:]
        place = data.draw(st.sampled_from([n for n, i in enumerate(listed) if not i.undone_by]))
        self.ledger.undo(self.firsts[place])
        self.note(Undo(place))

    @invariant()
    def is_as_if_only_the_inputs_in_force_had_come(self):
        folder = self.folder()
        naive, paths = Ledger(folder / "naive.db"), list(self.model.files(folder))
        events = self.model.events()
        naive.ingest(*paths, write(folder, START))
        if HOMES[0] not in naive.homes():  # no release lists the home that a correction is of
            events = [new for new in events if new["ccn"] == OWN]
        editions = list(dict.fromkeys(e.toml for e in reversed(self.model.of(Edition))))[::-1]
        for number, toml in enumerate(editions):
            (folder / f"{number}.toml").write_text(toml)
        naive.ingest(write(folder, events), *(folder / f"{n}.toml" for n in range(len(editions))))
        assert self.ledger.current() == naive.current()
        ours, theirs = stored(self.ledger), stored(naive)
        for name in ("ratings", "ratings_history", "cut_points"):
            assert ours[name] == theirs[name]

    def teardown(self):
        assert_sound(self.ledger)
        assert self.ledger.verify().ok
        self.temporary.cleanup()


TestRecord = Record.TestCase
TestRecord.settings = settings(max_examples=10, stateful_step_count=14)
