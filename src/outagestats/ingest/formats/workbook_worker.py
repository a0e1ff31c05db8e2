"""Reads a workbook in a process of its own, and pickles the outcome to standard output.

calamine aborts its process on some damaged files, and on a sheet with one value very far from
the rest. This file runs as a script, and so imports nothing of ours.
"""

import pickle
import sys
import zipfile
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any
from xml.parsers import expat

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

# A time cell of 24:00 or more is stored as a day count, and comes back as a date in 1900.
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)
# Or in 1904, in a workbook that counts its days from that year.
_MAC_DAY_ZERO = datetime(1904, 1, 1)
_Merges = list[tuple[int, int, int, int]]


class CorruptPartError(Exception):
    """A part of a zipped workbook fails its checksum. The argument is the part's name."""


@dataclass
class OdsCell:
    """A cell of an OpenDocument workbook. Its row and column are counted from 0."""

    sheet: str
    row: int
    column: int
    attributes: dict[str, str]
    has_text: bool = False


def find_ods_cells(content: bytes, attribute: str) -> list[OdsCell]:
    """Return the cells of an ods file's content.xml that have an XML attribute."""
    cells: list[OdsCell] = []
    sheet, row, next_row, column, was_found = "", 0, 0, 0, False

    def on_element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, next_row, column, was_found
        if was_found:
            cells[-1].has_text, was_found = tag == "text:p", False
        if tag == "table:table":
            sheet, next_row = attributes.get("table:name", ""), 0
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += _ods_count(attributes, "rows-repeated")
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if was_found := attribute in attributes:
                cells.append(OdsCell(sheet, row, column, attributes))
            column += _ods_count(attributes, "columns-repeated")

    if attribute.encode() in content:
        parser = expat.ParserCreate()
        parser.StartElementHandler = on_element
        parser.Parse(content, True)
    return cells


def spell(cell: object) -> str:
    """Write a typed cell as text in our own format: decimal point, ISO dates."""
    match cell:
        case str():
            return cell
        case None:
            return ""
        case float() if cell.is_integer():
            return str(int(cell))
        case date():
            moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
            if moment.year <= 1900:
                return spell(moment - _EXCEL_DAY_ZERO)
            if moment.year == _MAC_DAY_ZERO.year:
                return spell(moment - _MAC_DAY_ZERO)
            if moment.microsecond and moment.year < date.max.year:
                moment = _EXCEL_DAY_ZERO + _as_typed(moment - _EXCEL_DAY_ZERO)
            return moment.isoformat(" ")
        case time():
            return spell(datetime.combine(_EXCEL_DAY_ZERO, cell) - _EXCEL_DAY_ZERO)
        case timedelta():
            minutes, seconds = divmod(_as_typed(abs(cell)).total_seconds(), 60)
            sign = "-" if cell < timedelta() else ""
            clock = f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
            return clock.rstrip("0").removesuffix(".")
        case _:
            return str(cell)


def _as_typed(span: timedelta) -> timedelta:
    """Undo the rounding of a day fraction: 12:00:59.999 was typed as 12:01:00."""
    whole = timedelta(seconds=round(span.total_seconds()))
    return whole if abs(span - whole) <= timedelta(milliseconds=1) else span


def _read_sheets(path: Path, max_columns: int, max_cells: int) -> list[dict[str, Any]]:
    """Return each sheet's shape and, while within the limits, its filled rows."""
    ods_merges = _check_package(path) if zipfile.is_zipfile(path) else {}
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    sheets: list[dict[str, Any]] = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        sheets.append({"name": about.name, "height": height, "width": width})
        max_cells -= height * width
        if width > max_columns or max_cells < 0:
            break
        rows = enumerate(sheet.to_python(skip_empty_area=False))
        filled = {number: row for number, row in rows if row.count("") < len(row)}
        merges = [(*first, *last) for first, last in sheet.merged_cell_ranges or []]
        sheets[-1] |= {
            "row_numbers": list(filled),
            "columns": [list(map(spell, cells)) for cells in zip(*filled.values(), strict=True)],
            "is_typed": bytes(not isinstance(c, str) for row in filled.values() for c in row),
            "merges": merges or ods_merges.get(about.name, []),
        }
    return sheets


def _check_package(path: Path) -> dict[str, _Merges]:
    """Test the checksums, which also proves the stated sizes. Returns an ods file's merges."""
    with zipfile.ZipFile(path) as package:
        if part := package.testzip():
            raise CorruptPartError(part)
        if "content.xml" not in package.namelist():
            return {}
        if b"encryption-data" in package.read("META-INF/manifest.xml"):
            raise PasswordError
        return _find_ods_merges(package.read("content.xml"))


def _find_ods_merges(content: bytes) -> dict[str, _Merges]:
    """Return each sheet's merged cells, which calamine gives for Excel's formats only."""
    merges = defaultdict(list)
    for cell in find_ods_cells(content, "table:number-rows-spanned"):
        bottom = cell.row + _ods_count(cell.attributes, "rows-spanned") - 1
        right = cell.column + _ods_count(cell.attributes, "columns-spanned") - 1
        if bottom > cell.row:
            merges[cell.sheet].append((cell.row, cell.column, bottom, right))
    return merges


def _ods_count(attributes: dict[str, str], name: str) -> int:
    return int(attributes.get(f"table:number-{name}", 1))


def _cap_memory(max_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # Fails where a lower cap is already in force.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (max_bytes, max_bytes))


def _main(path: str, max_columns: str, max_cells: str, max_bytes: str) -> None:
    _cap_memory(int(max_bytes))
    pickle.dump(_read_sheets(Path(path), int(max_columns), int(max_cells)), sys.stdout.buffer)


if __name__ == "__main__":
    _main(*sys.argv[1:])
