"""Puts a new register in place, without losing one that somebody filled in."""

from datetime import date
from itertools import count
from pathlib import Path

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import find_table
from outagestats.ingest.formats.files import read_grids
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.headings import find_headings
from outagestats.ingest.tables.layouts import entry_for, shipped_layout
from outagestats.language import Message
from outagestats.reporting.asked_files import refuse_if_open, write_together

REGISTER_NAME = "feeders.csv"
_NOTHING_BUT_MARKS = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n,;"
_MOST_BYTES_OF_NOTHING = 1024


def filled_register(root: Path, *, may_overwrite: bool) -> Path | None:
    """Return the workspace's register, unless it is blank. Refuse if it cannot be replaced."""
    path = find_table(root, "feeders")
    if path is None:
        return None
    with refusing_os_errors(path):
        refuse_if_open(path)
        if _is_blank(path):
            return None
    if not may_overwrite:
        remedy = Message("To replace it, add --overwrite. A copy of it will be kept.")
        raise OutagestatsError(path, Message("is filled in already."), remedy)
    return path


def replace_register(root: Path, content: bytes, *, may_overwrite: bool) -> Path | None:
    """Write feeders.csv. Return the copy of the register that it replaces, if one was made."""
    # Asked again, as someone may have saved or opened it while the logs were being read.
    filled = filled_register(root, may_overwrite=may_overwrite)
    earlier, copy = find_table(root, "feeders"), None
    if filled:
        with refusing_os_errors(filled):
            kept = filled.read_bytes()
        if kept == content:
            return None
        copy = _unused_name(filled)
        write_together({copy: kept})
    # A run refuses two registers. One that differs only in its case is the same file on Windows.
    is_same_file = earlier and earlier.name.lower() == REGISTER_NAME
    write_together({earlier if earlier and is_same_file else root / REGISTER_NAME: content})
    if earlier and not is_same_file:
        with refusing_os_errors(earlier, is_writing=True):
            earlier.unlink()
    return copy


def _is_blank(path: Path) -> bool:
    """Tell whether a file holds no more than a register's headings. An unreadable one may."""
    is_short = path.stat().st_size < _MOST_BYTES_OF_NOTHING
    if is_short and not path.read_bytes().strip(_NOTHING_BUT_MARKS):
        return True
    try:
        return all(map(_has_only_headings, read_grids(path, path.name, entry_for(path.name, []))))
    except OutagestatsError:
        return False


def _has_only_headings(grid: Grid) -> bool:
    return (
        grid.is_filled.sum() == 1 and not find_headings(grid, [shipped_layout("feeders")]).missing
    )


def _unused_name(register: Path) -> Path:
    """Name a copy so that it replaces no earlier one, and no run takes it for the register."""
    stem = f"feeders_{date.today():%Y-%m-%d}"
    names = (f"{stem}{f'_{n}' if n > 1 else ''}{register.suffix}" for n in count(1))
    return next(path for path in map(register.with_name, names) if not path.exists())
