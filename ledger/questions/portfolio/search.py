"""Finding homes by a CCN, or by words of their name, chain or town."""

from contextlib import suppress

from ....events.readers import cells
from ....projections.fold.rating import Rating
from ...store.details import Register
from ..names import letters
from ..view import View
from .peers import columns


def search(view: View, text: str, state: str | None, limit: int) -> list[Rating]:
    words, whole = [w for w in map(letters, text.split()) if w], letters(text)
    with suppress(ValueError):
        words = [whole := cells.ccn(text).lower()]
    towns = Register(view.log).stated(only="city") if words and not whole.isdigit() else {}
    found = []
    for ccn, its_state, name, chain in columns(view, "ccn", "state", "name", "chain"):
        if state and its_state != state.upper():
            continue
        own = letters(name or "")
        town = towns[ccn]["city"].value if ccn in towns else None
        around = f"{own} {letters(chain or '')} {letters(town or '')}"
        if words and all(
            word in around or word == its_state.lower() or ccn.lower().startswith(word)
            for word in words
        ):
            fits = (whole in (own, ccn.lower()), own.startswith(whole), whole in own)
            found.append(([not fit for fit in fits], own, ccn))
    best = [ccn for *_, ccn in sorted(found)[:limit]]
    return sorted(view.ratings(best), key=lambda rating: best.index(rating.ccn))
