"""A comparison in sentences and tables."""
