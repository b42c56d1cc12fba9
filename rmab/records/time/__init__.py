"""A column into periods: dates, codes, rounds and calendars."""
