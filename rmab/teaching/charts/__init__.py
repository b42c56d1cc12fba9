"""Plotly figures for the classroom and the claims."""
