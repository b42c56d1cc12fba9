"""A table into a History."""
