"""The pieces that a report is made of. All their text is plain, and already in words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from outagestats.language import headings


@dataclass(frozen=True)
class Cell:
    """One cell of a table.

    Attributes:
        tone: A verdict, or "unknown".
        order: What the table sorts by, if not by the text.
        feeder: The feeder that it names, for the page to link to.
    """

    text: str
    tone: str = ""
    order: float | None = None
    feeder: str | None = None


@dataclass(frozen=True)
class Heading:
    """The title of a section, or at level 2 of a part of one."""

    text: str
    level: int = 1
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True)
class Text:
    """A paragraph. `tone` is "note" for small print, "amount", "reminder" or a verdict."""

    text: str
    tone: str = ""
    kind: str = field(default="text", init=False)


@dataclass(frozen=True)
class Bullets:
    """A list. `tone` is "reminder" for one in a box."""

    lines: list[str]
    tone: str = ""
    kind: str = field(default="bullets", init=False)


@dataclass(frozen=True)
class Table:
    """A table. `aligns` has an "l" (left) or an "r" (right) for each column."""

    name: str
    headings: list[str]
    aligns: str
    rows: list[list[Cell]]
    kind: str = field(default="table", init=False)


@dataclass(frozen=True)
class Charts:
    """Charts of one `shape`, side by side. Each panel is the data of one, with its title."""

    shape: str
    panels: list[dict[str, Any]]
    kind: str = field(default="charts", init=False)


Block = Heading | Text | Bullets | Table | Charts


def table(name: str, titles: Sequence[str], aligns: str, rows: Iterable[Sequence[object]]) -> Table:
    """Make a table. A title is a heading or its code among the terms. A cell may be text."""
    cells = [[cell if isinstance(cell, Cell) else Cell(str(cell)) for cell in row] for row in rows]
    return Table(name, headings(*titles), aligns, cells)
