"""The effect of visits in sentences and tables."""
