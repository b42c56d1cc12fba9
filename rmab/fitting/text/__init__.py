"""A fitted model in sentences and tables."""
