from ..options import AsOf, Db, Home, LogHead, ProseFormat, Restate, TextFormat, Under, open_ledger
from ..output import print_json
from ..render.coming import print_coming
from ..render.common import refresh_note, title
from ..render.deadlines import print_open_deadlines
from ..render.worksheet import print_worksheet, worksheet_data
from ..terminal import say


def show(
    home: Home,
    as_of: AsOf = None,
    restate: Restate = False,
    log_head: LogHead = None,
    rules: Under = None,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Print one rating with all its arithmetic."""
    ledger = open_ledger(db)
    sheet = ledger.show(home, as_of, restate=restate, log_head=log_head, rules=rules)
    is_today = not (as_of or log_head)
    coming = ledger.coming_quality(sheet.rating.ccn) if is_today and not rules else []
    due = ledger.deadlines(sheet.rating.ccn) if is_today else []
    if format == ProseFormat.json:
        print_json({**worksheet_data(sheet), "coming_quality": coming, "deadlines": due})
        return
    month = sheet.rating.refresh
    say(title(sheet.rating))
    current = ledger.current(log_head) if as_of else month
    say(refresh_note(month, current, restate, log_head, rules, sheet.rating.projected))
    print_worksheet(sheet)
    print_coming(coming)
    print_open_deadlines(due)
