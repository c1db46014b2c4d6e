"""The parts of mutants.py: the wrong rules, the tests that reach each, and its trial."""
