"""Changes rows of a sheet of an .xlsx file, keeping its other sheets, styles and comments."""

import io
import re
import zipfile

from outagestats.workbench.files.edits import Edits

# openpyxl drops pictures, charts and macros, and the saved results of formulas.
_PARTS_THAT_WOULD_BE_LOST = re.compile(
    r"xl/(drawings/drawing|charts|media|pivot|slicer|threadedComments|vbaProject|externalLinks)"
)
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")


def can_be_rewritten(content: bytes) -> bool:
    """Tell whether a file is a workbook that loses nothing when we save it."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        sheets = (archive.read(name) for name in names if name.startswith("xl/worksheets/"))
        has_more = any(map(_PARTS_THAT_WOULD_BE_LOST.match, names))
        return "xl/workbook.xml" in names and not has_more and not any(map(_FORMULA.search, sheets))


def edited_workbook(content: bytes, edits: Edits, sheet_name: str) -> bytes:
    """Return the workbook with the edits."""
    # Late, as few workspaces need it.
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), rich_text=True)
    sheet = book[sheet_name]
    if edits.added:
        sheet.insert_rows(edits.last_row + 1, len(edits.added))
    added = dict(enumerate(edits.added, start=edits.last_row + 1))
    for row, cells in (edits.changed | added).items():
        for at, value in cells.items():
            cell = sheet.cell(row, at + 1)
            cell.value = None if value == "" else value
            if value and isinstance(value, str):
                # Or a text that begins with = would be a formula.
                cell.data_type, cell.quotePrefix = "s", True
    for row in sorted(edits.removed, reverse=True):
        sheet.delete_rows(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
