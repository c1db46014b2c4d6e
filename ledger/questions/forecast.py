"""A home's coming refreshes, if nothing new happens."""

from ...events.months import shift
from ...projections.explanation.trail import Trail
from ..folding.plain import Request
from .explain import Explanation, explain
from .view import View


def forecast(view: View, ccn: str, months: int) -> Explanation:
    """The cut points stay those of the last release.

    Set afresh they would sink, as every home's complaints age and none gets a new one.
    """
    now, sheet = view.current, view.sheet(ccn)
    kept = sheet.cut_points
    if kept and (released := view.log.last_release()):
        last, ahead = (view.tables.cut_points(shift(released, n)).get(kept.state) for n in (0, 1))
        # Those that the other commands keep, unless a later release came without CMS's scores.
        agreed = ahead and ahead.basis == "kept" and sheet.rating.last_cms_refresh == released
        kept = (ahead if agreed else last) or kept
    view.move_to(shift(now, months), covered=False)
    folded = view.folded(Request(now, view.month, [ccn], changes=True, kept=kept))
    trail = Trail.of(folded)
    # Even in a ledger that has no release to be past.
    ratings = [r._replace(projected=r.projected or r.refresh > now) for r in trail.ratings]
    found = explain(view, ccn, trail._replace(ratings=ratings), since=shift(now, 1))
    return found._replace(notes=list(dict.fromkeys([*sheet.inspection.notes, *found.notes])))
