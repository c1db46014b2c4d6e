"""Every generator of invented data."""
