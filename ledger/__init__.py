"""The ledger: an append-only log in SQLite, its read tables, and the Python API."""

from ..events.errors import Refused
from ..projections.fold.rating import Rating
from .api import Ledger

__all__ = ["Ledger", "Rating", "Refused"]
