"""Grids of cells, from text, workbooks or data frames, and what they hold."""
