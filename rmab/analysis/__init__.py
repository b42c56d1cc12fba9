"""Numbers only: intervals, comparisons and budgets."""
