from typing import Annotated

import typer

from ...projections.causes import plural
from ..options import AsOf, Db, Format, LogHead, Restate, State, TableFormat, Under, open_ledger
from ..render.common import moves, refresh_note, remark
from ..render.ratings import print_ratings


def replay(
    homes: Annotated[
        list[str] | None, typer.Argument(metavar="[CCN]...", help="Default: every home.")
    ] = None,
    as_of: AsOf = None,
    restate: Restate = False,
    log_head: LogHead = None,
    rules: Under = None,
    state: State = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """Fold the ratings again from the log, as of a month."""
    ledger = open_ledger(db)
    if restate:
        found, moved = ledger.restatement(
            as_of, homes or (), state=state, log_head=log_head, rules=rules
        )
    else:
        found = ledger.replay(as_of, homes or (), state=state, log_head=log_head, rules=rules)
    current = ledger.current(log_head)
    month = as_of or current
    note = refresh_note(month, current, restate, log_head, rules, any(r.projected for r in found))
    print_ratings(found, format, note, ledger.rulebook().edition(rules or month))

    def tell(text: str) -> None:
        remark(text, format == Format.table)

    for domain in ("inspection", "staffing", "quality") if rules else ():
        if lacking := sum(getattr(rating, f"{domain}_basis") is None for rating in found):
            tell(
                f"The ledger lacks the {domain} inputs that the rules of {rules} need, "
                f"for {plural(lacking, 'home')}."
            )
    if restate:
        asked = {rating.ccn for rating in found}
        others = sum(new.ccn not in asked for _, new in moved)
        tell(
            f"Restating moves the stars of {plural(len(moved), 'home')}"
            + (f", {others} of them other than those asked for" if homes and moved else "")
            + (":" if moved else ".")
        )
        for old, new in moved:
            ours = "in ours, " * bool(old.differs)
            tell(f"{new.ccn} {new.name or ''}: {ours}{moves(old.stars, new.stars)}")
