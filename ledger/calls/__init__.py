"""The methods of `Ledger`, by subject."""
