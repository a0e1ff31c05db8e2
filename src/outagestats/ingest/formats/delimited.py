"""Reads CSV and other delimited text, a block at a time."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import TextIO

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv as arrow_csv

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.formats import limits
from outagestats.ingest.formats.delimiters import find_delimiter
from outagestats.ingest.formats.grid import Grid, Lines, make_grid
from outagestats.language import Message, place

# Titles make the first block ragged, and so slow. A long file goes on in longer blocks, whose
# pieces Arrow reads side by side.
_FIRST_BLOCK_CHARACTERS = 2**20
_MAX_BLOCK_CHARACTERS = 2**23
_PIECE_BYTES = 2**21
# A longer line has too many columns, or too long a cell.
_MAX_LINE_CHARACTERS = limits.MAX_COLUMNS * (limits.MAX_CELL_CHARACTERS + 3)
_ZERO_PADDING = "\0" * 64
_DATE_OR_TIME = re.compile(r"\d[-/:]\d")
_MIN_CELLS_PER_ROW = 3

_Block = tuple[list[pa.Array], NDArray[np.int32]]


def read_delimited(
    stream: TextIO,
    file: str,
    size_bytes: int,
    delimiter: str | None = None,
    sheet: str | None = None,
) -> Grid:
    """Read delimited text into a grid, finding the delimiter if none is given."""
    return _Reader(stream, file, sheet, size_bytes).read(delimiter)


def cut_off(where: str | Message, sign: Message) -> OutagestatsError:
    """Return the refusal of a text file that `sign` shows to be incomplete."""
    cause = Message("is cut off: {sign}. Later rows are probably lost.", sign=sign)
    remedy = Message(
        "Export or copy it again. If it is whole, complete its last line and end it with Enter."
    )
    return OutagestatsError(where, cause, remedy)


class _Reader:
    def __init__(self, stream: TextIO, file: str, sheet: str | None, size_bytes: int) -> None:
        self._stream = stream
        self._file, self._sheet = file, sheet
        # A cell that is written out takes at least a byte.
        self._max_cells = max(limits.MAX_CELLS, size_bytes)
        self._delimiter = ""
        self._rows = self._width = 0
        self._ends_mid_line = False
        self._rows_holding_rows: list[int] = []

    def read(self, delimiter: str | None) -> Grid:
        blocks: list[_Block] = []
        is_padded = False
        characters = _FIRST_BLOCK_CHARACTERS
        while text := self._to_line_end(self._stream.read(characters)):
            if not blocks:
                self._delimiter = delimiter or find_delimiter(text)
                # A decimal-comma Excel adds its own empty cells to a comma file that it saves.
                is_padded = self._delimiter == "," and text[: text.index("\n")].endswith(";")
            text = re.sub("(?<!;);+\n", "\n", text) if is_padded else text
            rectangle = self._read_rectangle(text)
            blocks.append(rectangle or self._read_ragged(text))
            longer = min(2 * characters, _MAX_BLOCK_CHARACTERS)
            characters = longer if rectangle else _FIRST_BLOCK_CHARACTERS
        counts = np.concatenate([np.zeros(0, np.int32), *(counts for _, counts in blocks)])
        columns = [
            pa.chunked_array(
                cells[at] if at < len(cells) else pa.nulls(len(counts), pa.large_string())
                for cells, counts in blocks
            )
            for at in range(self._width)
        ]
        blocks.clear()
        grid = make_grid(self._file, columns, sheet=self._sheet)
        cell_counts = pd.Series(counts[: len(grid.text)], grid.text.index)
        lines = Lines(self._delimiter, cell_counts, self._ends_mid_line, self._rows_holding_rows)
        return replace(grid, lines=lines)

    def _place(self, rows_ahead: int = 1) -> Message:
        return place(self._file, self._sheet, self._rows + rows_ahead)

    def _to_line_end(self, text: str) -> str:
        """Return `text` with the rest of its last line."""
        rest = self._stream.readline(_MAX_LINE_CHARACTERS)
        if not rest.endswith("\n") and (text + rest).endswith(_ZERO_PADDING):
            raise cut_off(self._file, Message("it ends in zero bytes, as after a failed copy"))
        if len(rest) == _MAX_LINE_CHARACTERS:
            where = self._place(text.count("\n") + 1)
            is_wide = rest.count(self._delimiter or find_delimiter(rest)) > limits.MAX_COLUMNS
            raise limits.too_many_columns(where) if is_wide else limits.cell_too_long(where)
        text += rest
        if text and not text.endswith("\n"):
            self._ends_mid_line = True
            text += "\n"
        return text

    def _count(self, rows: int, width: int) -> None:
        self._rows += rows
        self._width = max(self._width, width)
        limits.check_shape(self._file, self._rows, self._width, self._max_cells)

    def _read_rectangle(self, text: str) -> _Block | None:
        """Read quickly a block with one row a line, all equally wide; None for any other."""
        width = text[: text.index("\n")].count(self._delimiter) + 1
        has_quotes = '"' in text
        has_loose_quote = has_quotes and ' "' in text
        if width > limits.MAX_COLUMNS or not self._delimiter.isascii() or has_loose_quote:
            return None
        names = [str(number) for number in range(width)]
        content = text.encode()
        # Arrow would cut a piece at a line end inside quotes, and not say so.
        piece_bytes = len(content) + 1 if has_quotes else _PIECE_BYTES
        is_long = len(content) > piece_bytes
        types = dict.fromkeys(names, pa.large_string())
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(content),
                arrow_csv.ReadOptions(
                    column_names=names, use_threads=is_long, block_size=piece_bytes
                ),
                arrow_csv.ParseOptions(delimiter=self._delimiter, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(column_types=types, check_utf8=False),
            )
        except pa.ArrowInvalid:
            return None
        # Arrow lets an unclosed quote swallow the lines after it, or the last line's end.
        lines = np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n"))
        if table.num_rows != lines or "\n" in table.columns[-1][-1].as_py():
            return None
        self._count(table.num_rows, width)
        # Arrow's own threads would never give the memory of their pieces back.
        columns = [pa.concat_arrays(column.chunks) for column in table.columns]
        return columns, np.full(table.num_rows, width, np.int32)

    def _read_ragged(self, text: str) -> _Block:
        block = io.StringIO(text)
        record: list[str] = []

        def lines() -> Iterator[str]:
            # A quoted cell may go on past the block.
            while line := block.readline() or (self._to_line_end("") if record else ""):
                record.append(line)
                yield line

        rows: list[list[str]] = []
        try:
            for row in csv.reader(lines(), delimiter=self._delimiter, skipinitialspace=True):
                if len(record) > 1 or (row and "\n" in row[-1]):
                    self._check_quotes(record, row, self._rows + len(rows) + 1)
                if len(row) == 1 and self._holds_a_row(row[0]):
                    row = next(csv.reader(row, delimiter=self._delimiter, skipinitialspace=True))
                if len(row) > limits.MAX_COLUMNS:
                    if any(row[limits.MAX_COLUMNS :]):
                        raise limits.too_many_columns(self._place(len(rows) + 1))
                    del row[limits.MAX_COLUMNS :]
                rows.append(row)
                record.clear()
        except csv.Error as error:
            where = self._place(len(rows) + 1)
            if len(record) == 1 and "field limit" in str(error):
                raise limits.cell_too_long(where) from error
            if self._ends_mid_line and len(record) == 1:
                raise cut_off(where, Message("it ends inside quotation marks")) from error
            cause = Message("has a quotation mark that is not closed where its cell ends.")
            remedy = Message(
                "Close or remove the quotation mark. If the file was cut off, export it again."
            )
            raise OutagestatsError(where, cause, remedy) from error
        counts = np.fromiter(map(len, rows), np.int32)
        self._count(len(rows), int(counts.max()))
        return [pa.array(column, pa.large_string()) for column in zip_longest(*rows)], counts

    def _holds_a_row(self, cell: str) -> bool:
        """Tell whether a cell is a whole row in quotation marks.

        Excel quotes some lines whole when it saves a CSV that it had left in column A.
        """
        is_dated = "\n" not in cell and bool(_DATE_OR_TIME.search(cell))
        return is_dated and cell.count(self._delimiter) > 2 and f"{self._delimiter} " not in cell

    def _check_quotes(self, record: list[str], row: list[str], number: int) -> None:
        """Check a row that spans lines, as two stray quotation marks can swallow whole rows.

        Valid CSV is read as it stands, and a cell that seems to hold rows is noted. The one
        exception is a pair of ditto marks: quotation marks that each stand alone in a cell.
        """
        list(csv.reader(record, delimiter=self._delimiter, skipinitialspace=True, strict=True))
        for at, cell in enumerate(row):
            # With the cells after it, the last line of such a cell is a whole row too.
            first, *lines = self._delimiter.join([cell, *[""] * (len(row) - at - 1)]).split("\n")
            if len(row) < _MIN_CELLS_PER_ROW or not any(
                line.count(self._delimiter) == len(row) - 1 and _DATE_OR_TIME.search(line)
                for line in lines
            ):
                continue
            opens_alone = not first.partition(self._delimiter)[0]
            if opens_alone and cell.endswith(self._delimiter):
                raise csv.Error("a row lies between two ditto marks")
            self._rows_holding_rows.append(number)
