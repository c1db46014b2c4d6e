"""What `fivestar vbp` prints, and its example state."""
