"""Writes a register as CSV that Excel opens with a double click, and that we read back the same."""

import csv
import io
import re
from typing import Any

import pandas as pd

from outagestats.language import is_missing, term
from outagestats.reporting.csv_cells import number_cell, text_cell
from outagestats.reporting.csv_text import excel_marks

_MONTHS = "ene|jan|feb|mar|abr|apr|may|jun|jul|ago|aug|sep|oct|nov|dic|dec"
# Excel would run these, or turn them into a number or a date: =A1, 0321, 1E5, 13.8, 1-2, 1 de Mayo.
_CHANGED_BY_EXCEL = re.compile(
    rf"[=+\-@].*|(?![1-9]\d{{0,10}}$)\d[\d\s.,:/%+e-]*|\d+\W+(?:de )?(?:{_MONTHS})[a-z]*[\W\d]*",
    re.IGNORECASE | re.DOTALL,
)


def register_csv(rows: pd.DataFrame) -> bytes:
    """Return the file, with the headings, the words and the marks of the current language."""
    delimiter, decimal_mark = excel_marks()
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(term("register_heading", column) for column in rows.columns)
    for row in rows.to_dict("records"):
        row["feeder_class"] = term("feeder_class", row["feeder_class"])
        writer.writerow(excel_cell(value, decimal_mark) for value in row.values())
    # Without the byte-order mark, Excel garbles accents.
    return text.getvalue().encode("utf-8-sig")


def excel_cell(value: Any, decimal_mark: str) -> str:
    """Write a cell so that Excel neither changes nor runs it, and our reader has no doubt of it."""
    if is_missing(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, float):
        return number_cell(value).replace(".", decimal_mark)
    return text_cell(value, is_marked=bool(_CHANGED_BY_EXCEL.fullmatch(value)))
