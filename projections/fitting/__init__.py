"""The tables that a release implies, worked out from its homes' values and CMS's stars."""
