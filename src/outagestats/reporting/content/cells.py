"""The cells of the reports' tables: numbers, verdicts and names."""

from collections.abc import Mapping

from outagestats.language import capital, is_missing, say, term, written
from outagestats.language.values import written_against
from outagestats.reporting.content.blocks import Cell
from outagestats.reporting.content.user_text import LONGEST_NAME, one_line
from outagestats.reporting.figures import Scope, verdict_or_unknown
from outagestats.reporting.wording import Row, outlook_of

_LONGEST_CAUSE = 90
_REGULATED_COLUMNS = {"fmik": "fmik_regulated", "ttik_h": "ttik_regulated_h"}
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
    if row["period"] == "predicted_year":
        return Cell(f"{text} {outlook_of(row)}", "over" if tone == "breach" else "", order)
    if with_word:
        return Cell(f"{text} {verdict(tone).text}", tone, order)
    is_marked = tone in ("breach", "class_needed", "not_judged")
    return Cell(f"{MARKS[tone]} {text}", tone, order) if is_marked else Cell(text, "", order)


def month_value(of: Scope, metric: str) -> Cell:
    """Return the cell of a regulated index in the report's month alone."""
    month = next(row for row in of.indices if row["period"] == "month")
    return number(month[_REGULATED_COLUMNS[metric]], ",.2f")


def duration(event: Row) -> Cell:
    """Return the cell of an event's hours."""
    hours = event["duration_h"]
    return Cell(say("no end")) if is_missing(hours) else number(hours, ",.2f")


def cause_word(row: Row) -> str:
    """Name a row's cause: its subgroup where it has one, or else its group."""
    if is_missing(row.get("cause_subgroup")):
        return term("cause_group", row["cause_group"])
    return term("cause_subgroup", row["cause_subgroup"])


def logged_cause(row: Row) -> Cell:
    """Return the cell of an event's cause, in the log's most exact words."""
    words = [row[column] for column in ("cause_detail", "cause") if not is_missing(row[column])]
    text = one_line(words[0]) if words else capital(cause_word(row))
    if len(text) > _LONGEST_CAUSE:
        text = f"{text[:_LONGEST_CAUSE].rsplit(' ', 1)[0].rstrip(',;')}…"
    return Cell(text)


def scope(row: Row, longest: int = LONGEST_NAME) -> Cell:
    """Return the cell that names the network or the feeder of a mart's row."""
    if row["scope"] == "network":
        return Cell(term("heading", "network"))
    return feeder(row["scope_id"], longest)


def feeder(name: str, longest: int = LONGEST_NAME) -> Cell:
    """Return the cell that names a feeder, and links to its view."""
    return Cell(one_line(name, longest), feeder=name)
