"""The pages of `fivestar serve`."""
