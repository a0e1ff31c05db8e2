"""The radial network model and its evaluation. It knows nothing of files or of DuckDB.

A load point is a point of demand: a row of loads.csv. Rates are failures a year, and times are
hours. docs/network.md states the rules.
"""
