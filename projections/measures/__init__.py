"""The quality measures that CMS works out from MDS records."""
