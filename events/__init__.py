"""The vocabulary of events, and readers that turn files into it."""
