"""A model fitted to a programme's records, and checks of its forecasts."""
