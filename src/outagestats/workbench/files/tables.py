"""Edits the register, the corrections or the vocabulary in the form in which the user keeps it."""

import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import BLANK_FILES_DIR, find_table
from outagestats.ingest.formats.files import read_grids
from outagestats.ingest.side_tables import open_side_table
from outagestats.ingest.values.numbers import read_numbers
from outagestats.language import Message, harmless, spoken
from outagestats.reporting.csv_text import excel_marks
from outagestats.settings import LayoutEntry
from outagestats.workbench.files.csv_editing import edited_csv
from outagestats.workbench.files.edits import Cells, Edits, Value
from outagestats.workbench.files.saving import bytes_of, refuse_if_changed, save, version_of
from outagestats.workbench.files.workbook_editing import can_be_rewritten, edited_workbook


class EditableTable:
    """A table as it is on disk, and the edits that are waiting to be saved.

    Attributes:
        headings: The file's own, with "" for a column that has none.
        rows: The cells of each row of data, by its number in the file.
    """

    def __init__(self, folder: Path, name: str, entries: Sequence[LayoutEntry]) -> None:
        """Read the table `name`. If `folder` has none, it is blank until it is saved."""
        self.path = find_table(folder, name) or folder / f"{name}.csv"
        self._name, self._entries = name, entries
        content = bytes_of(self.path)
        self.version = version_of(content)
        self._content = _blank(name) if content is None else content
        with self._as_file(self._content) as path:
            self._table, self._entry, _ = open_side_table(path, name, entries)
        headings, numbers = self._table.headings, self._table.data_rows
        self.headings = list(headings.texts)
        self.positions = dict(headings.positions)
        self.rows = dict(zip(numbers.tolist(), self._table.grid.rows(numbers), strict=True))
        self.edits = Edits(last_row=max(self.rows, default=headings.row))

    def cell(self, row: int, column: str) -> str:
        """Return a cell under one of our column names, as it is on disk."""
        cells, at = self.rows[row], self.positions.get(column)
        return cells[at] if at is not None and at < len(cells) else ""

    def position_of(self, column: str) -> int:
        """Return the place of one of our columns. If the file lacks it, it gains it at the end."""
        if column not in self.positions:
            self.positions[column] = at = len(self.headings)
            self.headings.append(_heading_for(self._name, column))
            self.edits.changed.setdefault(self._table.headings.row, {})[at] = self.headings[at]
        return self.positions[column]

    def change(self, row: int, cells: Cells) -> None:
        """Change some cells of a row, by their places."""
        if cells:
            self.edits.changed.setdefault(row, {}).update(_plain(cells))

    def add(self, cells: Cells) -> None:
        """Add a row after the last, by the places of its cells."""
        self.edits.added.append(_plain(cells))

    def placed(self, values: Mapping[str, Value | None]) -> Cells:
        """Put values under our column names in their places. Empty ones are left out."""
        return {self.position_of(c): v for c, v in values.items() if v is not None and v != ""}

    def save(self, seen: str, validate: Callable[[Path], object]) -> None:
        """Write the edits, if a run would accept the file.

        Args:
            seen: The version that the user was shown.
            validate: Reads the table from the folder that it is given, and refuses a bad one.
        """
        refuse_if_changed(self.path, seen)
        content = self._edited()
        with self._as_file(content) as path:
            self._confirm(path)
            validate(path.parent)
        save(self.path, content, self.version)

    def _edited(self) -> bytes:
        grid = self._table.grid
        if grid.lines and grid.encoding and not grid.sheet:
            mark_of = cache(self._decimal_mark)
            return edited_csv(
                self._content, self.edits, grid.encoding, grid.lines.delimiter, mark_of
            )
        has_merged_rows = any(bottom >= self._table.headings.row for _, _, bottom, _ in grid.merges)
        if grid.sheet and not (grid.lines or has_merged_rows) and can_be_rewritten(self._content):
            return edited_workbook(self._content, self.edits, grid.sheet)
        raise self._cannot_be_edited()

    def _decimal_mark(self, at: int) -> str:
        """Choose the mark that the file has, so that its other numbers are read as before."""
        if self._entry.decimal_mark:
            return self._entry.decimal_mark
        rows = self.rows.values()
        own = [cell for cells in rows for cell in cells[at : at + 1]]
        for texts in (own, [cell for cells in rows for cell in cells]):
            if len(marks := read_numbers(pd.Series(texts, dtype="str")).proven_marks) == 1:
                return marks.pop()
        lines = self._table.grid.lines
        return "," if lines and lines.delimiter == ";" else "."

    def _confirm(self, path: Path) -> None:
        """Refuse unless each cell that was not edited is read as before, in its place."""
        before, edits = self._table.grid, self.edits
        edited = next(
            g for g in read_grids(path, path.name, self._entry) if g.sheet == before.sheet
        )
        after = dict(zip(edited.text.index, edited.rows(edited.text.index), strict=True))
        for row, cells in zip(before.text.index, before.rows(before.text.index), strict=True):
            now = dict(enumerate(after.get(edits.row_after(row), [])))
            untouched = (at for at in range(len(cells)) if at not in edits.changed.get(row, {}))
            if row not in edits.removed and any(cells[at] != now.get(at, "") for at in untouched):
                raise self._cannot_be_edited()

    def _cannot_be_edited(self) -> OutagestatsError:
        cause = Message(
            "cannot be changed from here without losing something: it has formulas, pictures or "
            "merged cells, or is in another format than CSV or .xlsx."
        )
        remedy = Message(
            "Make the change in Excel. Or save it there as CSV, and move this file out of the "
            "folder."
        )
        return OutagestatsError(self.path.name, cause, remedy)

    @contextmanager
    def _as_file(self, content: bytes) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, self.path.name)
            path.write_bytes(content)
            yield path


def _plain(cells: Cells) -> Cells:
    return {
        at: harmless(v.replace("\r", "")) if isinstance(v, str) else v for at, v in cells.items()
    }


def _blank(name: str) -> bytes:
    """Return a table with no rows: the one that `init` writes, if it writes one."""
    template = BLANK_FILES_DIR / spoken() / f"{name}.csv"
    if template.exists():
        return template.read_bytes()
    return (excel_marks()[0].join(("field", "text", "value", "reason")) + "\r\n").encode(
        "utf-8-sig"
    )


def _heading_for(name: str, column: str) -> str:
    """Return a column's heading in the blank table of the current language; or our own name."""

    def headings(language: str) -> list[str]:
        path = BLANK_FILES_DIR / language / f"{name}.csv"
        return re.split("[,;]", path.read_text("utf-8-sig").strip()) if path.exists() else []

    return dict(zip(headings("en"), headings(spoken()), strict=True)).get(column, column)
