"""Finds the mark between the cells of a text table."""

import csv
import re
from collections import Counter

_DELIMITERS = ";\t|,"
_LINES_SAMPLED = 200
_CHARACTERS_PER_LINE = 20_000
_EXCEL_HINT = re.compile(r'\ufeff?"?sep=([^\w"\n])', re.IGNORECASE)
_QUOTED_CELL = re.compile(rf'(?<![^{_DELIMITERS}\n])"(?:[^"]++|"")*+"(?![^{_DELIMITERS}\n])')
_WORDS = re.compile(r"[^\d;\t|]*[^\W\d][^\d;\t|]*")


def find_delimiter(text: str) -> str:
    """Return the mark that gives a line of words (the headings) the most rows of its width.

    Neither count is enough alone: decimal commas make even rows, and a title makes words.
    """
    if hint := _EXCEL_HINT.match(text):
        return hint[1]
    sample = _QUOTED_CELL.sub(_on_one_line, text[: _LINES_SAMPLED * _CHARACTERS_PER_LINE])
    lines = [line[:_CHARACTERS_PER_LINE] for line in sample.split("\n", _LINES_SAMPLED)]
    return max(_DELIMITERS, key=lambda delimiter: _score(lines[:_LINES_SAMPLED], delimiter))


def _on_one_line(quoted: re.Match[str]) -> str:
    """Join a quoted cell's lines, which could pass for rows with another delimiter."""
    return quoted[0].replace("\n", " ")


def _score(lines: list[str], delimiter: str) -> int:
    best = 0
    later_widths: Counter[int] = Counter()
    for line in reversed(lines):
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        words = sum(len(cell) < 200 and bool(_WORDS.fullmatch(cell)) for cell in cells)
        if len(cells) > 1:
            # Some exports end each row, but not the headings, with a delimiter.
            rows_below = later_widths[len(cells)] + later_widths[len(cells) + 1]
            best = max(best, words * (1 + rows_below))
        later_widths[len(cells)] += 1
    return best
