"""Folding the log quickly. Every shortcut is here, and each is tested against the plain fold."""
