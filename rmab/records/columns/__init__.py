"""A Table into its roles: headers, wide tables, and which column is which."""
