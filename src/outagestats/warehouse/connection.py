"""Opens DuckDB, always offline."""

from pathlib import Path

import duckdb

_OFFLINE = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "allow_community_extensions": False,
}
# DuckDB 2 writes a format that 1.x cannot open, unless told otherwise.
_STORAGE_VERSION = "v1.0.0"


def connect(path: Path | None, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    """Open `path`, or memory. A read-only connection can touch no other file either."""
    connection = duckdb.connect(
        str(path.resolve()) if path else ":memory:",
        read_only=read_only,
        config={
            **_OFFLINE,
            "storage_compatibility_version": _STORAGE_VERSION,
            "enable_external_access": not read_only,
        },
    )
    connection.execute("set enable_progress_bar = false")
    return connection
