"""Reads and validates interruption logs, and finds their repeats, overlaps and categories."""
