"""Finds the headings and the data rows of a grid, and gives the columns our names."""
