from ..options import AsOf, Db, Home, LogHead, ProseFormat, Restate, TextFormat, open_ledger
from ..output import print_json
from ..render.common import all_stars, refresh_note, sentence, title
from ..render.trail import explanation_data, held_text, print_moments, print_rules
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
    say(refresh_note(month, ledger.current(log_head) if as_of else month, restate, log_head))
    print_moments(found)
    if last.refresh == month:
        print()
        say(f"At {month}: {all_stars(last.stars)}.")
        if last.held_against_cut_points:
            say(held_text(last, found.cut_points))
        if found.cut_points:
            say(f"The cut points are {found.cut_points.provenance}.")
        for note in found.notes:
            say(sentence(note))
    print_rules(found)
