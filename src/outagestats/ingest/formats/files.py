"""Opens any input file, judging its format by its content."""

import io
import re
import stat
from dataclasses import replace
from pathlib import Path

from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.ingest.formats import limits, markup, parquet
from outagestats.ingest.formats.delimited import read_delimited
from outagestats.ingest.formats.delimiters import find_delimiter
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.formats.signatures import not_a_table, workbook_bytes
from outagestats.ingest.formats.workbooks import read_workbook
from outagestats.language import Message
from outagestats.settings import LayoutEntry

_HEAD_LENGTH = 1024
_JSON_OPENING = re.compile(r'\s*(?:\[\s*)?\{\s*"')


def read_grids(path: Path, file: str, entry: LayoutEntry) -> list[Grid]:
    """Read every sheet that is not empty. `file` is the name by which the user knows `path`."""
    with refusing_os_errors(file):
        grids = [grid for grid in _read_any(path, file, entry) if not grid.text.empty]
    if not grids:
        remedy = Message("Export it again, or move it out of the folder.")
        raise OutagestatsError(file, Message("is empty."), remedy)
    return [_split_single_column(grid) for grid in grids]


def check_is_readable(path: Path, file: str) -> None:
    """Refuse a device, a pipe, or a file that is over the size limit."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise not_a_table(file, Message("a device or a pipe"))
    limits.check_bytes(file, status.st_size, limits.MAX_FILE_BYTES)


def _read_any(path: Path, file: str, entry: LayoutEntry) -> list[Grid]:
    check_is_readable(path, file)
    size_bytes = path.stat().st_size
    with path.open("rb") as raw:
        head = raw.read(_HEAD_LENGTH)
    if head.startswith(parquet.SIGNATURE):
        return [parquet.read_parquet(path, file)]
    if (unpacked_bytes := workbook_bytes(path, file, head)) is not None:
        return read_workbook(path, file, unpacked_bytes)

    with open_text(path, file, entry.encoding) as stream:
        opening = stream.read(_HEAD_LENGTH)
        stream.seek(0)
        if _JSON_OPENING.match(opening):
            raise not_a_table(file, Message("JSON"))
        if markup.OPENING.match(opening):
            limits.check_bytes(file, size_bytes, limits.MAX_WORKBOOK_BYTES)
            return markup.read_markup(stream, file)
        grid = read_delimited(stream, file, size_bytes, entry.delimiter)
        return [replace(grid, encoding=stream.encoding)]


def _split_single_column(grid: Grid) -> Grid:
    """Split a grid whose only column holds whole lines of CSV.

    Excel puts each line of a CSV in one cell when it expects another delimiter.
    """
    if len(grid.text.columns) > 1:
        return grid
    cells = grid.text[0].fillna("").str.replace(r"[\r\n]", " ", regex=True)
    text = "\n".join(cells) + "\n"
    delimiter = find_delimiter(text)
    # In a list of names, the heading has no delimiter.
    filled = cells[cells != ""]
    is_split = filled.str.contains(delimiter, regex=False)
    if not (is_split.iloc[0] or filled.str.count(re.escape(delimiter)).median() > 2):
        return grid
    split = read_delimited(io.StringIO(text), grid.file, len(text), delimiter, grid.sheet)
    return grid if split.text.empty else replace(split, encoding=grid.encoding)
