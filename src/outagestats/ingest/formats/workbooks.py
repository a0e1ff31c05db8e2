"""Reads Excel and OpenDocument workbooks, by running workbook_worker.py."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import numpy as np
import pyarrow as pa

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.formats import limits, workbook_worker
from outagestats.ingest.formats.formulas import find_uncalculated
from outagestats.ingest.formats.grid import Grid, make_grid
from outagestats.ingest.formats.signatures import damaged, encrypted
from outagestats.language import Message, place

# What the worker may use: room for the most cells, were they empty, and for what the file holds.
_MEMORY_BYTES_PER_CELL = 64
_MEMORY_BYTES_PER_BYTE = 40


def read_workbook(path: Path, file: str, unpacked_bytes: int) -> list[Grid]:
    """Read each sheet that is not empty, in a child process with a memory limit."""
    empty_cells_bytes = limits.MAX_CELLS * _MEMORY_BYTES_PER_CELL
    memory_bytes = empty_cells_bytes + unpacked_bytes * _MEMORY_BYTES_PER_BYTE
    arguments = (path.absolute(), limits.MAX_COLUMNS, limits.MAX_CELLS, memory_bytes)
    worker = subprocess.run(
        # -P keeps the script's folder, with its modules' common names, off the import path.
        [sys.executable, "-P", workbook_worker.__file__, *map(str, arguments)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env=os.environ | {"RUST_BACKTRACE": "0"},
    )
    if worker.returncode:
        raise _explain_failure(file, worker.stderr.decode(errors="replace"))
    sheets = pickle.loads(worker.stdout)
    cells_left = limits.MAX_CELLS
    for sheet in sheets:
        limits.check_shape(place(file, sheet["name"]), sheet["height"], sheet["width"], cells_left)
        cells_left -= sheet["height"] * sheet["width"]
    try:
        uncalculated = find_uncalculated(path)
    except (ExpatError, ParseError, LookupError, ValueError) as error:
        raise damaged(file, str(error)) from error
    filled = [sheet for sheet in sheets if sheet["row_numbers"]]
    return [_make_sheet(file, sheet, uncalculated.get(sheet["name"], [])) for sheet in filled]


def _explain_failure(file: str, stderr: str) -> OutagestatsError:
    if "PasswordError" in stderr:
        return encrypted(file)
    if "memory allocation" in stderr or "MemoryError" in stderr:
        return limits.too_many_cells(file, may_be_damaged=True)
    last_line = stderr.strip().rpartition("\n")[2]
    error_class, _, detail = last_line.partition(": ")
    if error_class == workbook_worker.CorruptPartError.__name__:
        return damaged(file, Message("its part {part} is corrupt", part=detail))
    return damaged(file, detail or last_line)


def _make_sheet(file: str, sheet: dict[str, Any], uncalculated: list[tuple[int, int]]) -> Grid:
    """Put the filled rows back at their own numbers, and blank the 0 of uncalculated formulas."""
    places = {number + 1: place for place, number in enumerate(sheet["row_numbers"])}
    for row, column in uncalculated:
        if row in places and column < len(sheet["columns"]):
            sheet["columns"][column][places[row]] = ""
    numbers = np.array(sheet["row_numbers"])
    sources = np.full(numbers[-1] + 1, -1)
    sources[numbers] = np.arange(len(numbers))
    picks = pa.array(sources, mask=sources < 0)
    columns = [pa.array(cells, pa.large_string()).take(picks) for cells in sheet["columns"]]
    is_typed = np.zeros((len(sources), len(columns)), dtype=bool)
    is_typed[numbers] = np.frombuffer(sheet["is_typed"], dtype=bool).reshape(len(numbers), -1)
    grid = make_grid(file, columns, sheet=sheet["name"], is_typed=is_typed)
    return replace(grid, merges=sheet["merges"], uncalculated=uncalculated)
