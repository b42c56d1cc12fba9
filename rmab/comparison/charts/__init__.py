"""A comparison in Plotly figures."""
