"""How the screens write tables of numbers, verdicts and assumptions."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import pandas as pd
from rich.text import Text

from outagestats.cli.fitting import Table
from outagestats.cli.terminal import Part, listed_lines, plain, show
from outagestats.language import headings, say, term, written
from outagestats.language.values import written_against
from outagestats.reporting.grid import Grid
from outagestats.reporting.wording import Row, assumption_texts, outlook_of, shown_verdict

# For each column: its heading, and its format, which is "" for text.
Columns = Mapping[str, tuple[str, str]]

CALIBRATION_COLUMNS = {
    "feeder": ("feeder", ""),
    "fmik_predicted": ("fmik_model", ".2f"),
    "fmik_observed": ("fmik_log", ".2f"),
    "ttik_predicted_h": ("ttik_model", ".2f"),
    "ttik_observed_h": ("ttik_log", ".2f"),
    "rate_factor": ("rate_factor", ".2f"),
    "time_factor": ("time_factor", ".2f"),
}
VERDICT_STYLES = {
    "breach": "bold red",
    "class_needed": "yellow",
    "not_judged": "yellow",
    "pass": "green",
    "open": "",
    "limit_needed": "",
}


def frame_table(rows: pd.DataFrame, columns: Columns, blank: str | None = None) -> Table:
    """Make a table of a DataFrame's columns. `blank` stands for a missing value."""
    specs = [spec for _, spec in columns.values()]
    texts = [position for position, spec in enumerate(specs) if not spec]
    grid = Table(headings(*(name for name, _ in columns.values())), left_aligned=texts)
    for row in rows[list(columns)].itertuples(index=False):
        cells = zip(row, specs, strict=True)
        grid.add_row(*(plain(written(cell, spec, blank)) for cell, spec in cells))
    return grid


def grid_screen(title: str, sentences: Iterable[str], grids: Iterable[Grid]) -> Iterator[Part]:
    """Yield the screen of a plan or a study: its title, its answer and its tables."""
    yield plain(title, "bold")
    yield from sentences
    yield ""
    for grid in grids:
        texts = [n for n in range(len(grid.headings)) if grid.is_text(n)]
        shown = Table(grid.headings, left_aligned=texts)
        for row in grid.rows:
            shown.add_row(*(plain(c.text, VERDICT_STYLES.get(c.verdict, "")) for c in row))
        yield from (plain(grid.title, "bold"), shown, "")


def verdict_text(value: float, limit: float, verdict: str, decimals: int) -> Text:
    """Write a value with the word and the colour of its verdict."""
    text = written_against(value, limit, verdict == "breach", decimals)
    word = term("verdict", verdict).ljust(len(term("verdict", "breach")))
    return plain(f"{text} {word}", VERDICT_STYLES[verdict])


def judged_text(row: Row, decimals: int) -> Text:
    """Write a row of marts.compliance: with its verdict, or if it is a prediction, its outlook."""
    if row["period"] != "predicted_year":
        return verdict_text(row["value"], row["limit_value"], shown_verdict(row), decimals)
    is_over = row["verdict"] == "breach"
    value = written_against(row["value"], row["limit_value"], is_over, decimals)
    return plain(f"{value} {outlook_of(row)}", "yellow" if is_over else "")


def assumption_lines(assumptions: pd.DataFrame) -> Iterator[Part]:
    """Yield the warnings, and then the other assumptions."""
    warnings, others = (assumption_texts(assumptions, are_warnings=kind) for kind in (True, False))
    yield from listed_lines(say("Warnings"), warnings, "yellow")
    yield from listed_lines(say("What was assumed"), others)


def show_ending(assumptions: pd.DataFrame, files: Iterable[Path | None], *, stderr: bool) -> None:
    """Print the assumptions of a plan or a study, and the files that it wrote."""
    wrote = [say("Wrote {file}.", file=file) for file in files if file]
    show([*assumption_lines(assumptions), *wrote], stderr=stderr)
