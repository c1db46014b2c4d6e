"""Downloading what the ledger lacks from CMS's site."""
