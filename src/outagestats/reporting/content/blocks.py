"""The pieces that a report is made of. All their text is plain, and already in words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from outagestats.language import headings


@dataclass(frozen=True)
class Cell:
    """One cell of a table.

    Attributes:
        tone: A verdict, "unknown", "over" for a prediction over its limit, "key" to stress it, or
            "hash".
        order: What the table sorts by, if not by the text.
        feeder: The feeder that it names, for the page to link to.
        notes: Lines of small print below the text.
    """

    text: str
    tone: str = ""
    order: float | None = None
    feeder: str | None = None
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Heading:
    """The title of a section, or at level 2 of a part of one."""

    text: str
    level: int = 1
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True)
class Text:
    """A paragraph.

    `tone` is "note" for small print, "caveat", "amount", "reminder" for a box, "remark" for a
    user's text with its line breaks, or a verdict.
    """

    text: str
    tone: str = ""
    kind: str = field(default="text", init=False)


@dataclass(frozen=True)
class Bullets:
    """A list."""

    lines: list[str]
    kind: str = field(default="bullets", init=False)


@dataclass(frozen=True)
class Table:
    """A table.

    Attributes:
        aligns: An "l" (left) or an "r" (right) for each column.
        widths: The columns' shares of the PDF's width. With none, they fit their text, which takes
            twice as long to typeset.
    """

    name: str
    headings: list[str]
    aligns: str
    rows: list[list[Cell]]
    widths: Sequence[int] = ()
    kind: str = field(default="table", init=False)


@dataclass(frozen=True)
class Charts:
    """Charts of one `shape`, side by side. Each panel is the data of one, with its title."""

    shape: str
    panels: list[dict[str, Any]]
    kind: str = field(default="charts", init=False)


@dataclass(frozen=True)
class Group:
    """Blocks that stay on one page: one below the other, or side by side if `is_row`."""

    parts: "list[Block]"
    is_row: bool = False
    kind: str = field(default="group", init=False)


Block = Heading | Text | Bullets | Table | Charts | Group


def table(
    name: str,
    titles: Sequence[str],
    aligns: str,
    rows: Iterable[Sequence[object]],
    widths: Sequence[int] = (),
) -> Table:
    """Make a table. A title is a heading or its code among the terms. A cell may be text."""
    cells = [[cell if isinstance(cell, Cell) else Cell(str(cell)) for cell in row] for row in rows]
    return Table(name, headings(*titles), aligns, cells, widths)
