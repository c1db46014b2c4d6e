"""Invented homes, written out as CMS would publish them."""
