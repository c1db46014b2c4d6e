"""CMS's files are snapshots; the log holds changes. This package takes the differences."""
