"""Writes the cells of a table that we read back, so that no spreadsheet runs one as a formula."""

import re
from decimal import Decimal

# An Excel that expects the other delimiter starts a cell here, whatever our quotes say.
_INNER_FORMULA_START = re.compile(r'(?<=[,;\r\n])(?="*[=+\-@])')
# Our reader drops it, so the name is read as it was.
_ZERO_WIDTH_SPACE = "\u200b"
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def text_cell(text: str, *, is_marked: bool = False) -> str:
    """Write text. An apostrophe keeps it as text if it looks like a formula, or `is_marked`."""
    # Unlike ="0321", an apostrophe is still there after Excel has saved the file.
    mark = "'" if is_marked or text.startswith(("=", "+", "-", "@")) else ""
    return mark + _INNER_FORMULA_START.sub(_ZERO_WIDTH_SPACE, text)


def number_cell(value: float, digits: int | None = None) -> str:
    """Write a number with a decimal point and no exponent: in full, or to significant `digits`."""
    text = f"{value:.{digits}g}" if digits else repr(float(value)).removesuffix(".0")
    if "e" in text:
        text = f"{Decimal(text):f}"
    # 945.379 could be read as thousands, and 945.3790 cannot.
    return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
