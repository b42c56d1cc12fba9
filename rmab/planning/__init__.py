"""This week's visit list."""
