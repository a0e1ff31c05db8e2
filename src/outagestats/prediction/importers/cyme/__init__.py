"""Reads the text files that CYME exports."""
