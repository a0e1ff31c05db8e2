"""Turns input files into validated rows.

A file passes through `formats` (grids of text), `tables` (headings and rows), `values` (numbers and
times) and `expectations` (validation). `logs` does this for interruption logs, and `side_tables`
for every other table.
"""
