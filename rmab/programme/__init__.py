"""A History into a fitted model and a visit list."""
