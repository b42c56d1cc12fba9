"""A programme on the page: opening it, this week's screen, and keeping it."""
