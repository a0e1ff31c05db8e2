"""Reads the marts and writes files or summaries. Computes nothing."""
