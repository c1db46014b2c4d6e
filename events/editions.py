"""A user's own edition of the rules, and the inputs that only early editions use."""
