"""Reads corrections.csv, finds the log rows that each correction means, and changes them."""
