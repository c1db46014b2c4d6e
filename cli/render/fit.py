"""A fit of the rules, and the suggestion of one."""

from typing import TYPE_CHECKING, Any

from ...projections.causes import listing
from ...projections.fitting.chance import FEWEST_HOMES, drifted
from ...projections.fitting.proposal import NAMES, Fit
from ...projections.rules import Rulebook
from ..terminal import warn

if TYPE_CHECKING:
    from ...projections.explanation.reconcile import Reconciliation


def print_fit(fit: Fit) -> None:
    if fit.toml:
        print(fit.toml, end="")
        return
    warn(f"Nothing to propose for {fit.refresh}.")
    for note in fit.notes:
        warn(note)
    if fit.agreement:
        warn("Stars that agree with CMS's, among the homes kept out of the fit:")
    for agreement in fit.agreement:
        warn(f"  {agreement}")


def fit_data(fit: Fit) -> dict[str, Any]:
    lists = {
        name: [row._asdict() for row in getattr(fit, name)] for name in ("agreement", "figures")
    }
    return fit._asdict() | lists


def suggestion(found: "Reconciliation") -> str | None:
    """What to tell a user whose release disagrees with the rules more than chance allows."""
    edition = Rulebook().find(found.refresh)
    if not edition or not (tallies := drifted(found.tallies, edition)):
        return None
    counts = [f"{NAMES[t.figure]} {t.compared - t.agree:,} of {t.compared:,}" for t in tallies]
    enough = any(tally.compared >= FEWEST_HOMES for tally in tallies)
    return (
        f"More stars differ from CMS's in {found.refresh} than chance allows ({listing(counts)}), "
        f"so CMS may have changed its tables. {'' if enough else 'Given the whole release, '}"
        f"`fivestar rules {found.refresh} --fit` works out the tables that it implies."
    )
