"""The least that any Streamlit page with a chart costs. It is the floor for the page timings."""

import plotly.graph_objects as go
import streamlit as st

st.plotly_chart(go.Figure(go.Scatter(y=[0, 1], mode="lines")))
