"""The appeal packet: one HTML file with nothing to fetch."""
