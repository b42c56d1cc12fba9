"""Policies side by side: outcomes, fairness and learned indices."""
