"""Opens any input file, judging its format by its content."""

from pathlib import Path

from outagestats.errors import OutagestatsError, refusing_os_errors
from outagestats.ingest.formats.delimited import read_delimited
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.formats.workbooks import read_parquet, read_workbook

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET_SIGNATURE = b"PAR1"


def read_grids(path: Path, file: str) -> list[Grid]:
    """Every sheet that holds something. `file` is the name by which the user knows `path`."""
    with refusing_os_errors(file, "read"):
        content = path.read_bytes()
    if content.startswith(_WORKBOOK_SIGNATURES):
        grids = read_workbook(content, file)
    elif content.startswith(_PARQUET_SIGNATURE):
        grids = [read_parquet(content, file)]
    else:
        grids = [read_delimited(content, file)]
    grids = [grid for grid in grids if grid.text.notna().to_numpy().any()]
    if not grids:
        raise OutagestatsError(file, "is empty.", "Export it again, or move it out of the folder.")
    return grids
