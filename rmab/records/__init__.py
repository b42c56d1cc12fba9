"""A programme's own records: read, check, fit, and this week's list."""
