"""Reads a workbook in a process of its own, and pickles the outcome to standard output.

calamine aborts its process on some damaged files, and on a sheet with one value very far from
the rest. This file runs as a script, and so imports nothing of ours.
"""

import pickle
import sys
import zipfile
from contextlib import suppress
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


def spell(cell: object) -> str:
    """A typed cell in our own spelling: decimal point, ISO dates."""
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
    """A day fraction cannot hold a second exactly: 12:00:59.999 was typed as 12:01:00."""
    whole = timedelta(seconds=round(span.total_seconds()))
    return whole if abs(span - whole) <= timedelta(milliseconds=1) else span


def _read_sheets(path: Path, most_columns: int, most_cells: int) -> list[dict[str, Any]]:
    """Each sheet's shape and, while within the limits, its filled rows."""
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
        most_cells -= height * width
        if width > most_columns or most_cells < 0:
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
        names = package.namelist()
        if "content.xml" not in names:
            return {}
        if b"encryption-data" in package.read("META-INF/manifest.xml"):
            raise PasswordError
        return _find_ods_merges(package.read("content.xml"))


def _find_ods_merges(content: bytes) -> dict[str, _Merges]:
    """calamine gives the merged cells of Excel's formats only."""
    by_sheet: dict[str, _Merges] = {}
    merges: _Merges = []
    row = next_row = column = 0

    def on_element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal merges, row, next_row, column

        def count(name: str) -> int:
            return int(attributes.get(f"table:number-{name}", 1))

        if tag == "table:table":
            merges, next_row = by_sheet.setdefault(attributes.get("table:name", ""), []), 0
        elif tag == "table:table-row":
            row, next_row, column = next_row, next_row + count("rows-repeated"), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if (rows := count("rows-spanned")) > 1:
                merges.append((row, column, row + rows - 1, column + count("columns-spanned") - 1))
            column += count("columns-repeated")

    if b"rows-spanned" in content:
        parser = expat.ParserCreate()
        parser.StartElementHandler = on_element
        parser.Parse(content, True)
    return by_sheet


def _cap_memory(most_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # Fails where a lower cap is already in force.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))


def _main(path: str, most_columns: str, most_cells: str, most_bytes: str) -> None:
    _cap_memory(int(most_bytes))
    pickle.dump(_read_sheets(Path(path), int(most_columns), int(most_cells)), sys.stdout.buffer)


if __name__ == "__main__":
    _main(*sys.argv[1:])
