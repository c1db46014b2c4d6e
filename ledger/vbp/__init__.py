"""The value-based purchasing demonstration."""
