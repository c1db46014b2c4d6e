"""Records to stays and episodes, and risk adjustment: shared by all that count residents."""
