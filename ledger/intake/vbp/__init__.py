"""The demonstration's files and events."""
