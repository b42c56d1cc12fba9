"""Whether past visits worked, and how far the records can show it."""
