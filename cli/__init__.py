"""The `fivestar` command: arguments and rendering. No rule lives here."""
