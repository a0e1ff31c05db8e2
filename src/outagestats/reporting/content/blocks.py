"""The pieces that a report is made of. All their text is plain, and already in words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from outagestats.language.catalogue import term
from outagestats.language.values import harmless, headings, is_missing, written, written_against
from outagestats.reporting.figures import standing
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
    text: str
    level: int = 1
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True)
class Text:
    """`tone` is "note" for small print, or a verdict for an answer that stands out."""

    text: str
    tone: str = ""
    kind: str = field(default="text", init=False)


@dataclass(frozen=True)
class Bullets:
    """`tone` is "reminder" for a list in a box."""

    lines: list[str]
    tone: str = ""
    kind: str = field(default="bullets", init=False)


@dataclass(frozen=True)
class Table:
    """`aligns` has an "l" or an "r" for each column."""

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
    """`titles` are as `headings` takes them. A cell may be bare text."""
    cells = [[cell if isinstance(cell, Cell) else Cell(str(cell)) for cell in row] for row in rows]
    return Table(name, headings(*titles), aligns, cells)


def unknown_cell() -> Cell:
    return Cell(written(None), "unknown")


def figure(value: float, spec: str) -> Cell:
    return unknown_cell() if is_missing(value) else Cell(written(value, spec), order=value)


def verdict_cell(verdict: str) -> Cell:
    word = written(None) if verdict == "unknown" else term("verdict", verdict)
    return Cell(f"{MARKS[verdict]} {word}", verdict)


def value_cell(row: Row, *, with_word: bool = True) -> Cell:
    """A regulated index with its verdict."""
    tone = standing(row)
    if tone == "unknown":
        return unknown_cell()
    text = written_against(row["value"], row["limit_value"], tone == "breach", decimals=2)
    order = None if is_missing(row["value"]) else row["value"]
    if with_word:
        return Cell(f"{text} {verdict_cell(tone).text}", tone, order)
    is_marked = tone in ("breach", "class_needed", "not_judged")
    return Cell(f"{MARKS[tone]} {text}", tone, order) if is_marked else Cell(text, "", order)


def subject(row: Row, longest: int = _LONGEST_NAME) -> Cell:
    """The network or the feeder that a mart's row is of."""
    if row["scope"] == "network":
        return Cell(term("heading", "network"))
    return Cell(line(row["scope_id"], longest), feeder=row["scope_id"])


def name(text: Any) -> str:
    """A user's name for something, on one line and short enough for a table."""
    return line(written(text), _LONGEST_NAME)


def line(text: str, longest: int = _LONGEST_TEXT) -> str:
    """Cut short in the middle, as it is often the end that tells two names apart."""
    words, half = harmless(" ".join(text.split())), longest // 2
    return words if len(words) <= longest else f"{words[:half]}…{words[1 - half :]}"
