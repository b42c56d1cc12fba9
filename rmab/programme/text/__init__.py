"""A programme in sentences and tables."""
