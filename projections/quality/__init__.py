"""The quality measure rating: measure values to points, to stars."""
