"""Many homes at once: choosing them, and what each has ahead of it."""
