"""Choosing a budget: the sweep, the sufficient budget, targets, the split and sensitivity."""
