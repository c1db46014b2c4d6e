"""An appeal: its deadlines, and the case that an exhibit tells."""
