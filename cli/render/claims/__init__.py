"""What `fivestar claims` prints and writes. Loads polars, so it is imported only when run."""
