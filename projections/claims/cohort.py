"""Who is in a measure, and which of their hospital visits count."""

import polars as pl
from attrs import frozen


@frozen
class Cohort:
    """Shared by the two measures of short stays, or the two of long stays.

    A case is a short stay, or a long-stay episode.
    """

    # case, ccn, bene_id, baseline (the day that risk is taken on), assessment (a row number),
    # exposure (1 for a stay, else days); for a short stay, index (its admission's claim)
    cases: pl.DataFrame
    # Every stay: stay, case, exposure, reason (why it is left out, or null).
    stays: pl.DataFrame
    # The cases' visits in their time at risk, with case, stay and a reason that bars them.
    visits: pl.DataFrame
