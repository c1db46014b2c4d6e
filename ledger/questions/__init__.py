"""A view of the ledger, and what is asked of it."""
