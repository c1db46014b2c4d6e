"""An invented state, in the files that a real one would send."""
