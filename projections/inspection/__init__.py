"""The health inspection rating: surveys to cycles, to a score, to a star."""
