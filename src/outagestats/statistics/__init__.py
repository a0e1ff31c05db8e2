"""Pure functions for rates and repair times. They know nothing of files or DuckDB."""
