"""`Ledger`: the Python API, which the command line and the pages themselves use.

Modules that only some calls need are imported there, so that `show` and `explain` start quickly.
"""

from .calls.appeals import AppealCalls
from .calls.comparisons import ComparisonCalls
from .calls.deadlines import DeadlineCalls
from .calls.measures import MeasureCalls
from .calls.portfolio import PortfolioCalls
from .calls.ratings import Changes, RatingCalls, Restatement
from .calls.record import RecordCalls
from .calls.rules import RuleCalls
from .calls.sync import SyncCalls
from .calls.workers import WorkerCalls

__all__ = ["Changes", "Ledger", "Restatement"]


class Ledger(
    RecordCalls,
    RatingCalls,
    AppealCalls,
    SyncCalls,
    WorkerCalls,
    RuleCalls,
    DeadlineCalls,
    ComparisonCalls,
    MeasureCalls,
    PortfolioCalls,
):
    """A ledger file. Each call is one transaction; only those that append create the file.

    `home` is a CCN or a unique part of a name. Whatever cannot be done raises `Refused`.
    """
