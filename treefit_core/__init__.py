"""Fit trees to distances, and measure how tree-like the distances are."""
