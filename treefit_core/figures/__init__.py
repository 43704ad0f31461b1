"""Layouts, which are pure geometry, and the Plotly figures that draw them."""
