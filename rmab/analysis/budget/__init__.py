"""Choosing a budget: the sweep, named budgets, the reverse question and the assumptions' effect."""
