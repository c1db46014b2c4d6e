from ...projections.explanation.wording import rating_notes, stars_text
from ..options import AsOf, Db, Home, LogHead, ProseFormat, Restate, TextFormat, open_ledger
from ..output import print_json
from ..render.common import refresh_note, sentence, title
from ..render.trail import (
    explanation_data,
    held_text,
    moment_notes,
    print_key,
    print_moments,
    print_rules,
)
from ..terminal import say


def explain(
    home: Home,
    as_of: AsOf = None,
    restate: Restate = False,
    log_head: LogHead = None,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Tell every change in a home's rating, and its causes."""
    ledger = open_ledger(db)
    found = ledger.explain(home, as_of, restate=restate, log_head=log_head)
    if format == ProseFormat.json:
        print_json(explanation_data(found))
        return
    last, month = found.ratings[-1], found.refresh
    say(title(last))
    current = ledger.current(log_head) if as_of else month
    say(refresh_note(month, current, restate, log_head, projected=last.projected))
    print_moments(found)
    if last.refresh == month:
        print()
        say(f"At {month}: {stars_text(last)}.")
        told = [note for m in found.moments if m.refresh == month for note in moment_notes(m)]
        for note in rating_notes(last):
            if note not in told:
                say(note)
        if last.held_against_cut_points:
            say(held_text(last, found.cut_points))
        if found.cut_points:
            say(f"The cut points are {found.cut_points.provenance}.")
        for note in found.notes:
            say(sentence(note))
    print_key(found.changes)
    print_rules(found)
