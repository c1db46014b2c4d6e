"""CMS's monthly release, read as a snapshot of what it says about each home."""
