"""The plain fold: homes through the refreshes, to ratings."""
