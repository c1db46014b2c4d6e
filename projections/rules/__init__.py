"""Every number and every switch of method, as dated data with its source."""

from .book import Rulebook
from .edition import Edition, Rule
from .shipped import rules_digest, shipped_texts

__all__ = ["Edition", "Rule", "Rulebook", "rules_digest", "shipped_texts"]
