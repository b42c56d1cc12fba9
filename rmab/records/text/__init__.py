"""The records in sentences."""
