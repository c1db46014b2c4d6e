"""The evidence behind an exhibit: taken from the ledger, zipped, and set against CMS's files."""
