"""What `fivestar vbp` prints."""
