"""`python -m fivestar.cli`."""

from .main import main

main()
