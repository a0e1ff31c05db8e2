"""Small helpers that every other package may use: errors, paths, text files and settings files."""
