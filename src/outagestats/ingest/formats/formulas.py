"""Finds the formulas that a workbook holds without their results.

A program that writes a workbook does not calculate it. It saves no result, or saves 0 and asks
Excel to calculate on opening. calamine gives such a cell as empty or as 0.
"""

import re
import zipfile
from collections import defaultdict
from functools import reduce
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from outagestats.ingest.formats.workbook_worker import find_ods_cells

# By sheet: each cell's row, counted from 1, and its column, counted from 0.
Cells = dict[str, list[tuple[int, int]]]

_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[ >/]")
_ADDRESS = re.compile(r"([A-Z]{1,3})(\d+)")


def find_uncalculated(path: Path) -> Cells:
    """Find the formulas with no saved result, in an xlsx or ods file that is known to be sound."""
    if not zipfile.is_zipfile(path):
        return {}
    with zipfile.ZipFile(path) as package:
        parts = {name.lower(): name for name in package.namelist()}
        if "content.xml" in parts:
            return _in_ods(package.read(parts["content.xml"]))
        if "xl/workbook.xml" not in parts:
            return {}
        book = ElementTree.fromstring(package.read(parts["xl/workbook.xml"]))
        links = ElementTree.fromstring(package.read(parts["xl/_rels/workbook.xml.rels"]))
        # Excel and LibreOffice take this request out once they have calculated.
        requests = {options.get("fullCalcOnLoad") for options in book.iterfind("{*}calcPr")}
        awaits_calculation = "1" in requests or "true" in requests
        targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
        found = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((text for key, text in sheet.items() if key.endswith("}id")), None)
            part = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
            if part in parts:
                content = package.read(parts[part])
                found[sheet.get("name", "")] = _in_xlsx_sheet(content, awaits_calculation)
        return found


def _in_xlsx_sheet(content: bytes, awaits_calculation: bool) -> list[tuple[int, int]]:
    found: list[tuple[int, int]] = []
    row, column = 0, -1
    tag = kind = ""
    has_formula = False
    result: str | None = None

    def on_start(name: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, tag, kind, has_formula, result
        tag = name.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), -1
        elif tag == "c":
            kind, has_formula, result = attributes.get("t", ""), False, None
            address = _ADDRESS.fullmatch(attributes.get("r", ""))
            column = _column_number(address[1]) if address else column + 1
        elif tag == "f":
            has_formula = True
        elif tag in ("v", "is"):
            result = ""

    def on_text(text: str) -> None:
        nonlocal result
        if tag in ("v", "t"):
            result = (result or "") + text.strip()

    def on_end(name: str) -> None:
        if name.rpartition(":")[2] != "c" or not has_formula:
            return
        # A formula such as IF(..., "") has the empty text for its result.
        is_lacking = result is None or (result == "" and kind != "str")
        if is_lacking or (awaits_calculation and result in ("", "0")):
            found.append((row, column))

    if _FORMULA_TAG.search(content):
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
        parser.CharacterDataHandler = on_text
        parser.Parse(content, True)
    return found


def _column_number(letters: str) -> int:
    """Convert a column's letters to its number: A is 0, and AA is 26."""
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters, 0) - 1


def _in_ods(content: bytes) -> Cells:
    found: Cells = defaultdict(list)
    for cell in find_ods_cells(content, "table:formula"):
        # LibreOffice saves an empty result as an empty paragraph.
        if "office:value-type" not in cell.attributes and not cell.has_text:
            found[cell.sheet].append((cell.row + 1, cell.column))
    return found
