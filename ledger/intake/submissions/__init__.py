"""From what homes submit to events."""
