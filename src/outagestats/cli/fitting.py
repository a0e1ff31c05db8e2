"""Fits text and tables to the width of a screen, without ever breaking a word or a number."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from rich.cells import cell_len
from rich.text import Text

from outagestats.language import harmless

_WIDE_GAP, _NARROW_GAP = 2, 1
# A column of text that is wrapped any narrower is hard to read.
_LEAST_TEXT_WIDTH = 10
# Of the columns that name a row, in a table that is shown in parts.
_MOST_KEY_COLUMNS = 2
_MOST_KEY_WIDTH = 24


def wrapped(text: Text, width: int) -> list[Text]:
    """Break text into lines at its spaces. A word longer than `width`, as a path, stays whole."""
    if "\n" in text.plain:
        return [part for line in text.split(allow_blank=True) for part in wrapped(line, width)]
    if text.cell_len <= width:
        return [text]
    spans: list[tuple[int, int]] = []
    for word in re.finditer("[^ ]+", text.plain):
        if spans and cell_len(text.plain[spans[-1][0] : word.end()]) <= width:
            spans[-1] = spans[-1][0], word.end()
        else:
            spans.append((word.start() if spans else 0, word.end()))
    return [text[start:end] for start, end in spans] or [Text()]


@dataclass(frozen=True)
class Item:
    """A paragraph that hangs from a label, such as "1. ". It is wrapped even in a pipe."""

    label: Text
    text: Text

    def lines(self, width: int) -> Iterator[Text]:
        """Yield its lines, of which the first has the label."""
        indent = self.label.cell_len
        for number, line in enumerate(wrapped(self.text, width - indent)):
            yield Text.assemble(" " * indent if number else self.label, line)


class Table:
    """A table in our style. Columns are right-aligned unless they are listed."""

    def __init__(self, headings: Sequence[str], *, left_aligned: Iterable[int] = (0,)) -> None:
        self._headings = [Text(harmless(heading), "bold") for heading in headings]
        self._left_aligned = set(left_aligned)
        self._rows: list[list[Text]] = []
        self._captions: dict[int, Text] = {}

    def add_row(self, *cells: str | Text, style: str = "") -> None:
        """Add a row, with a cell for each heading."""
        texts = [Text(harmless(cell), style) if isinstance(cell, str) else cell for cell in cells]
        for text in texts:
            text.expand_tabs()
        self._rows.append(texts)

    def add_caption(self, caption: Text) -> None:
        """Add a line across the table, above the next row."""
        self._captions[len(self._rows)] = caption

    def lines(self, width: int) -> Iterator[Text]:
        """Yield its lines. If even wrapped it is too wide, its columns are shown in parts."""
        columns = list(range(len(self._headings)))
        parts = [columns] if self._layout(columns, width) else self._parts(width)
        for number, part in enumerate(parts):
            if number:
                yield Text()
            widths, gap = self._layout(part, width) or (self._narrowest(part), _NARROW_GAP)
            yield from self._row_lines(self._headings, widths, gap, is_heading=True)
            yield Text("─" * min(width, _total(widths, gap)))
            for position, row in enumerate(self._rows):
                if position in self._captions:
                    yield from wrapped(self._captions[position], width)
                yield from self._row_lines(row, widths, gap)

    def _layout(self, columns: list[int], width: int) -> tuple[dict[int, int], int] | None:
        """Return each column's width, and the gap. Headings are wrapped before any cell is."""
        whole = {at: max(self._cells_width(at), _widest(self._headings[at])) for at in columns}
        for least, gap in (
            ({at: self._unwrapped_width(at) for at in columns}, _WIDE_GAP),
            ({at: self._unwrapped_width(at) for at in columns}, _NARROW_GAP),
            (self._narrowest(columns), _NARROW_GAP),
        ):
            if _total(least, gap) > width:
                continue
            widths = {at: min(whole[at], max(least[at], self._unwrapped_width(at))) for at in least}
            widths = whole if _total(widths, gap) <= width else widths
            while _total(widths, gap) > width:
                widths[max(widths, key=lambda at: widths[at] - least[at])] -= 1
            return widths, gap
        return None

    def _parts(self, width: int) -> list[list[int]]:
        """Share the columns out. Each part repeats the first ones, which name the row."""
        count = len(self._headings)
        keys = [0, *(at for at in range(1, _MOST_KEY_COLUMNS) if {0, at} <= self._left_aligned)]
        sizes = self._narrowest(range(count))
        sizes |= {at: max(sizes[at], min(self._cells_width(at), _MOST_KEY_WIDTH)) for at in keys}
        parts = [list(keys)]
        for column in range(len(keys), count):
            needed = _total({at: sizes[at] for at in (*parts[-1], column)}, _WIDE_GAP)
            if needed > width and parts[-1] != keys:
                parts.append(list(keys))
            parts[-1].append(column)
        return parts

    def _cells_width(self, column: int) -> int:
        return max((_widest(row[column]) for row in self._rows), default=0)

    def _unwrapped_width(self, column: int) -> int:
        return max(self._cells_width(column), _longest_word(self._headings[column]))

    def _narrowest(self, columns: Iterable[int]) -> dict[int, int]:
        widths = {at: self._unwrapped_width(at) for at in columns}
        for at in self._left_aligned & widths.keys():
            word = max(_longest_word(row[at]) for row in (self._headings, *self._rows))
            widths[at] = min(widths[at], max(word, _LEAST_TEXT_WIDTH))
        return widths

    def _row_lines(
        self, row: list[Text], widths: dict[int, int], gap: int, *, is_heading: bool = False
    ) -> Iterator[Text]:
        cells = [wrapped(row[at], width) for at, width in widths.items()]
        if is_heading:
            # A short heading stands on the rule, and not above a gap.
            cells = [[Text()] * (max(map(len, cells)) - len(cell)) + cell for cell in cells]
        for pieces in zip_longest(*cells, fillvalue=Text()):
            line = Text()
            for (at, width), piece in zip(widths.items(), pieces, strict=True):
                spaces = " " * (width - piece.cell_len)
                for part in (piece, spaces) if at in self._left_aligned else (spaces, piece):
                    line.append(part)
                line.append(" " * gap)
            line.rstrip()
            yield line


def _total(widths: dict[int, int], gap: int) -> int:
    return sum(widths.values()) + gap * (len(widths) - 1)


def _widest(text: Text) -> int:
    return max(map(cell_len, text.plain.split("\n")))


def _longest_word(text: Text) -> int:
    return max(map(cell_len, re.split("[ \n]", text.plain)))
