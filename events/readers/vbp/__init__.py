"""The files of the value-based purchasing demonstration."""
