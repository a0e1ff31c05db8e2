"""Reads Parquet files."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from outagestats.ingest.formats import limits
from outagestats.ingest.formats.grid import Grid, make_grid
from outagestats.ingest.formats.signatures import damaged
from outagestats.ingest.formats.workbook_worker import spell
from outagestats.language import Message

SIGNATURE = b"PAR1"


def read_parquet(path: Path, file: str) -> Grid:
    """Read a file into a grid. The column names become row 1, as in a CSV of the same table."""
    try:
        with path.open("rb") as raw:
            source = parquet.ParquetFile(raw)
            about = source.metadata
            limits.check_shape(file, about.num_rows, about.num_columns, limits.MAX_FILE_BYTES)
            unpacked = sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups))
            limits.check_bytes(file, unpacked, limits.MAX_FILE_BYTES, is_unpacked=True)
            table = source.read()
        table.validate(full=True)
        columns = [
            pa.chunked_array([[name], *_spell_column(column).chunks], pa.large_string())
            for name, column in zip(table.column_names, table.columns, strict=True)
        ]
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise damaged(file, str(error).partition(". ")[0], Message("a Parquet file")) from error
    is_number = [pa.types.is_floating(t) or pa.types.is_decimal(t) for t in table.schema.types]
    return make_grid(file, columns, is_typed=np.tile(is_number, (table.num_rows + 1, 1)))


def _spell_column(column: pa.ChunkedArray) -> pa.ChunkedArray:
    kind = column.type
    if not (pa.types.is_duration(kind) or isinstance(kind, pa.BaseExtensionType)):
        # Arrow cannot make text of a list, or of bytes that are not UTF-8.
        with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
            return column.cast(pa.large_string())
    cells = (cell.hex() if isinstance(cell, bytes) else spell(cell) for cell in column.to_pylist())
    return pa.chunked_array([cells], pa.large_string())
