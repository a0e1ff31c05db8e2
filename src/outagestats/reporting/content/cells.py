"""The cells of the reports' tables: numbers, verdicts and names."""

from collections.abc import Mapping

from outagestats.language import is_missing, term, written
from outagestats.language.values import written_against
from outagestats.reporting.content.blocks import Cell
from outagestats.reporting.content.user_text import LONGEST_NAME, one_line
from outagestats.reporting.figures import verdict_or_unknown
from outagestats.reporting.wording import Row

# With the word, so that no verdict depends on colour.
MARKS = {
    "breach": "✗",
    "pass": "✓",
    "open": "○",
    "class_needed": "?",
    "not_judged": "?",
    "unknown": "?",
}


def unknown() -> Cell:
    """Return the cell of a value that is not known."""
    return Cell(written(None), "unknown")


def number(value: float, spec: str) -> Cell:
    """Return the cell of a number, which may be missing."""
    return unknown() if is_missing(value) else Cell(written(value, spec), order=value)


def numbers(row: Row, formats: Mapping[str, str]) -> list[Cell]:
    """Return the cells of some columns of a row, each in its format."""
    return [number(row[column], spec) for column, spec in formats.items()]


def verdict(code: str) -> Cell:
    """Return the cell of a verdict: its mark and its word."""
    word = written(None) if code == "unknown" else term("verdict", code)
    return Cell(f"{MARKS[code]} {word}", code)


def judged_value(row: Row, *, with_word: bool = True) -> Cell:
    """Return the cell of a regulated index with its verdict, from a row of marts.compliance."""
    tone = verdict_or_unknown(row)
    if tone == "unknown":
        return unknown()
    text = written_against(row["value"], row["limit_value"], tone == "breach", decimals=2)
    order = None if is_missing(row["value"]) else row["value"]
    if with_word:
        return Cell(f"{text} {verdict(tone).text}", tone, order)
    is_marked = tone in ("breach", "class_needed", "not_judged")
    return Cell(f"{MARKS[tone]} {text}", tone, order) if is_marked else Cell(text, "", order)


def scope(row: Row, longest: int = LONGEST_NAME) -> Cell:
    """Return the cell that names the network or the feeder of a mart's row."""
    if row["scope"] == "network":
        return Cell(term("heading", "network"))
    return Cell(one_line(row["scope_id"], longest), feeder=row["scope_id"])
