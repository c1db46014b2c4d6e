"""From files to checked events, appended in one transaction."""
