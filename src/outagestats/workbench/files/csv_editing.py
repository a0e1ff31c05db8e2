"""Changes rows of a CSV file. Every other row keeps its very bytes."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from datetime import date, datetime

from outagestats.registering.register_text import excel_cell
from outagestats.workbench.files.edits import Cells, Edits, Value

_ENCODING_BY_BOM = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


def edited_csv(
    content: bytes, edits: Edits, encoding: str, delimiter: str, mark_of: Callable[[int], str]
) -> bytes:
    """Return the file with the edits. `mark_of` gives the decimal mark of a column."""
    bom = next((mark for mark in _ENCODING_BY_BOM if content.startswith(mark)), b"")
    encoding = _ENCODING_BY_BOM.get(bom, encoding)
    # A byte that is not of the encoding goes back as it came.
    text = content.removeprefix(bom).decode(encoding, "surrogateescape").rstrip("\x1a")
    line_end = next(iter(re.findall(r"\r\n|\r|\n", text)), "\r\n")
    records = list(_records(text, delimiter))
    width = max(len(cells) for cells, _ in records)

    def line(cells: list[str], changes: Cells) -> str:
        cells = cells + [""] * (max(changes, default=0) + 1 - len(cells))
        for at, value in changes.items():
            cells[at] = _written(value, mark_of(at))
        written = io.StringIO()
        csv.writer(written, delimiter=delimiter).writerow(cells)
        return written.getvalue().removesuffix("\r\n") + line_end

    lines = []
    for row, (cells, as_it_is) in enumerate(records, start=1):
        if row in edits.changed:
            lines.append(line(cells, edits.changed[row]))
        elif row not in edits.removed:
            lines.append(as_it_is if as_it_is.endswith(("\r", "\n")) else as_it_is + line_end)
        if row == edits.last_row:
            lines += [line([""] * width, added) for added in edits.added]
    edited = "".join(lines)
    if content.isascii() and not edited.isascii() and encoding == "utf-8":
        # Without the byte-order mark, Excel garbles the file's first accents.
        bom = codecs.BOM_UTF8
    try:
        return bom + edited.encode(encoding, "surrogateescape")
    except UnicodeEncodeError:
        # The file's code page lacks a letter that was typed.
        return edited.encode("utf-8-sig", "surrogateescape")


def _records(text: str, delimiter: str) -> Iterator[tuple[list[str], str]]:
    """Yield each row's cells, and its text. A quoted cell may span lines."""
    lines = io.StringIO(text, newline="").readlines()
    reader, first = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    for cells in reader:
        yield cells, "".join(lines[first : reader.line_num])
        first = reader.line_num


def _written(value: Value, decimal_mark: str) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return value.isoformat() if isinstance(value, date) else excel_cell(value, decimal_mark)
