"""The SQLite file: its schema, the log, and the read tables."""
