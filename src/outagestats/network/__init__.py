"""The radial network model and its evaluation. It knows nothing of files or of DuckDB."""
