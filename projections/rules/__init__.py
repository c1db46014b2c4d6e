"""Every number and every switch of method, as dated data with its source."""

from .book import Rulebook, rules_digest
from .edition import Edition, Rule

__all__ = ["Edition", "Rule", "Rulebook", "rules_digest"]
