"""The one place that opens DuckDB: the catalogue, the SQL models, publishing, queries."""
