"""Events to facts: what is known of a home, and of all homes, at a refresh."""
