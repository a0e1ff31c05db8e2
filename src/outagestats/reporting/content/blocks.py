"""The pieces that a report is made of. All their text is plain, and already in words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from outagestats.language import harmless, headings, is_missing, term, written
from outagestats.language.values import written_against
from outagestats.reporting.figures import verdict_or_unknown
from outagestats.reporting.wording import Row

_LONGEST_NAME = 80
_LONGEST_TEXT = 600
# With the word, so that no verdict depends on colour.
MARKS = {
    "breach": "✗",
    "pass": "✓",
    "open": "○",
    "class_needed": "?",
    "not_judged": "?",
    "unknown": "?",
}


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


def unknown_cell() -> Cell:
    """Return the cell of a value that is not known."""
    return Cell(written(None), "unknown")


def number_cell(value: float, spec: str) -> Cell:
    """Return the cell of a number, which may be missing."""
    return unknown_cell() if is_missing(value) else Cell(written(value, spec), order=value)


def verdict_cell(verdict: str) -> Cell:
    """Return the cell of a verdict: its mark and its word."""
    word = written(None) if verdict == "unknown" else term("verdict", verdict)
    return Cell(f"{MARKS[verdict]} {word}", verdict)


def value_cell(row: Row, *, with_word: bool = True) -> Cell:
    """Return the cell of a regulated index with its verdict, from a row of marts.compliance."""
    tone = verdict_or_unknown(row)
    if tone == "unknown":
        return unknown_cell()
    text = written_against(row["value"], row["limit_value"], tone == "breach", decimals=2)
    order = None if is_missing(row["value"]) else row["value"]
    if with_word:
        return Cell(f"{text} {verdict_cell(tone).text}", tone, order)
    is_marked = tone in ("breach", "class_needed", "not_judged")
    return Cell(f"{MARKS[tone]} {text}", tone, order) if is_marked else Cell(text, "", order)


def scope_cell(row: Row, longest: int = _LONGEST_NAME) -> Cell:
    """Return the cell that names the network or the feeder of a mart's row."""
    if row["scope"] == "network":
        return Cell(term("heading", "network"))
    return Cell(one_line(row["scope_id"], longest), feeder=row["scope_id"])


def short_name(text: Any) -> str:
    """Put a user's name for something on one line, short enough for a table."""
    return one_line(written(text), _LONGEST_NAME)


def one_line(text: str, longest: int = _LONGEST_TEXT) -> str:
    """Put text on one line. Cut it short in the middle, as the end often tells names apart."""
    words, half = harmless(" ".join(text.split())), longest // 2
    return words if len(words) <= longest else f"{words[:half]}…{words[1 - half :]}"
