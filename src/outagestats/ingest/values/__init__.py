"""Converts a table's text to numbers, dates, times and durations."""
