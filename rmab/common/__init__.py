"""What every layer may use: errors, phrases, number formats, chart style and intervals."""
