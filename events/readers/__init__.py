"""Readers: files as people save them, in; events and release snapshots, out."""
