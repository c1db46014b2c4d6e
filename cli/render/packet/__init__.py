"""The exhibit for an appeal: its page, its PDF, and the check of one that was filed."""
