"""Writes a register as CSV that Excel opens with a double click, and that we read back the same."""

import csv
import io
import re
from typing import Any

import numpy as np
import pandas as pd

from outagestats.language import is_missing, term
from outagestats.reporting.csv_text import excel_marks

_MONTHS = "ene|jan|feb|mar|abr|apr|may|jun|jul|ago|aug|sep|oct|nov|dic|dec"
# Excel would run these, or turn them into a number or a date: =A1, 0321, 1E5, 13.8, 1-2, 1 de Mayo.
_CHANGED_BY_EXCEL = re.compile(
    rf"[=+\-@].*|(?![1-9]\d{{0,10}}$)\d[\d\s.,:/%+e-]*|\d+\W+(?:de )?(?:{_MONTHS})[a-z]*[\W\d]*",
    re.IGNORECASE | re.DOTALL,
)
# An Excel that expects the other delimiter starts a cell here, whatever our quotes say.
_INNER_FORMULA_START = re.compile(r'(?<=[,;\r\n])(?="*[=+\-@])')
# Our reader drops it, so the name is read as it was.
_ZERO_WIDTH_SPACE = "\u200b"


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
        digits = np.format_float_positional(value, trim="-")
        # 945.379 could be read as thousands, and 945.3790 cannot.
        is_ambiguous = re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", digits)
        return (digits + "0" * bool(is_ambiguous)).replace(".", decimal_mark)
    # Unlike ="0321", an apostrophe is still there after Excel has saved the file.
    mark = "'" if _CHANGED_BY_EXCEL.fullmatch(value) else ""
    return mark + _INNER_FORMULA_START.sub(_ZERO_WIDTH_SPACE, value)
