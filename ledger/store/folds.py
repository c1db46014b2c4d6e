"""Each release of the fold and rules that the ledger has met, and how many ratings it moved."""

from .aside import Aside

FOLDS = Aside(
    "folds", "number INTEGER PRIMARY KEY, version TEXT, fivestar TEXT, head INTEGER, moved INTEGER"
)


def fivestar_version() -> str:
    from importlib.metadata import version  # which most commands do without

    return version("fivestar-ledger")
