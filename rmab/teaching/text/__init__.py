"""What the lessons and the Paper page say."""
