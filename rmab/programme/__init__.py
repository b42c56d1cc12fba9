"""What a programme remembers from week to week."""
