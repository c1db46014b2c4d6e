"""What a release implies about homes that it leaves out of a table."""

from collections import Counter
from collections.abc import Mapping

from .known import Facts

ONLY_QRP = {"qrp", "name", "state"}


def is_present(facts: Facts) -> bool:
    """The QRP file can lag by a quarter, so it alone does not show that a home is open."""
    return not facts.keys() <= ONLY_QRP


def closures(listed: Mapping[str, Facts], open_homes: Mapping[str, str]) -> set[str]:
    """The homes missing from a release that plainly covers their state."""
    absent = {
        ccn: state
        for ccn, state in open_homes.items()
        if ccn not in listed or not is_present(listed[ccn])
    }
    missing = Counter(absent.values())
    found = Counter(state for ccn, state in open_homes.items() if "roster" in listed.get(ccn, ()))
    # A national file covers even a small state that lost many homes.
    national = {state for ccn, state in open_homes.items() if "national" in listed.get(ccn, ())}
    covered = {
        s for s, n in found.items() if _plain(n, missing[s]) or (s in national and n > missing[s])
    }
    return {ccn for ccn, state in absent.items() if state in covered}


def _plain(found: int, missing: int) -> bool:
    return found >= 4 * missing and missing <= max(2, (found + missing) // 10)


def all_cited(listed: Mapping[str, Facts], states: Mapping[str, str]) -> set[str]:
    """The homes whose citations the release gives in full, even if that is none."""
    cited = {ccn for ccn, facts in listed.items() if "citation_rows" in facts}
    rows = Counter(states[ccn] for ccn in cited)
    without = [ccn for ccn, facts in listed.items() if ccn not in cited and is_present(facts)]
    unlisted = Counter(states[ccn] for ccn in without)
    for ccn in without:
        state, cycles = states[ccn], listed[ccn].get("cycles", ())
        counts = [c.points if c.citations is None else c.citations for c in cycles]
        if any(count is not None for count in counts):  # CMS's own count decides
            clean = not any(counts)
        else:
            clean = unlisted[state] <= min(rows[state], max(3, rows[state] // 10))
        if clean and rows[state]:
            cited.add(ccn)
    return cited
