"""Results into sentences and tables of text. No statistics."""
