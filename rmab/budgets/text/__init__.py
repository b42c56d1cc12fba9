"""Budget advice in sentences and tables."""
