"""A fitted model in Plotly figures."""
