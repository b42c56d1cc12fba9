"""Exact quantities of a known model, and the mixture that estimates an unknown one."""
