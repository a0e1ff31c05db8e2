"""How the screens write tables of numbers, verdicts and assumptions."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import pandas as pd
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from outagestats.cli.terminal import plain, show, table
from outagestats.language import headings, say, term, written
from outagestats.language.values import written_against
from outagestats.reporting.grid import Grid
from outagestats.reporting.wording import assumption_texts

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
}


def frame_table(rows: pd.DataFrame, columns: Columns, blank: str | None = None) -> Table:
    """Make a table of a DataFrame's columns. `blank` stands for a missing value."""
    specs = [spec for _, spec in columns.values()]
    texts = [position for position, spec in enumerate(specs) if not spec]
    grid = table(headings(*(name for name, _ in columns.values())), left_aligned=texts)
    for row in rows[list(columns)].itertuples(index=False):
        cells = zip(row, specs, strict=True)
        grid.add_row(*(plain(written(cell, spec, blank)) for cell, spec in cells))
    return grid


def grid_screen(
    title: str, sentences: Iterable[str], grids: Iterable[Grid]
) -> Iterator[RenderableType]:
    """Yield the screen of a plan or a study: its title, its answer and its tables."""
    yield plain(title, "bold")
    yield from sentences
    yield ""
    for grid in grids:
        texts = [n for n in range(len(grid.headings)) if grid.is_text(n)]
        shown = table(grid.headings, left_aligned=texts)
        for row in grid.rows:
            shown.add_row(*(plain(c.text, VERDICT_STYLES.get(c.verdict, "")) for c in row))
        yield from (plain(grid.title, "bold"), shown, "")


def verdict_text(value: float, limit: float, verdict: str, decimals: int) -> Text:
    """Write a value with the word and the colour of its verdict."""
    text = written_against(value, limit, verdict == "breach", decimals)
    word = term("verdict", verdict).ljust(len(term("verdict", "breach")))
    return plain(f"{text} {word}", VERDICT_STYLES[verdict])


def assumptions_grid(assumptions: pd.DataFrame) -> Table:
    """List the warnings, and then the other assumptions."""
    grid = Table.grid(padding=(0, 1))
    grid.add_column(no_wrap=True)
    grid.add_column()
    grid.add_column(overflow="fold")
    kinds = [(say("Warning"), "yellow", True), (say("Assumed"), "", False)]
    for label, style, are_warnings in kinds:
        for position, text in enumerate(assumption_texts(assumptions, are_warnings=are_warnings)):
            grid.add_row(plain("" if position else label, "bold"), "-", plain(text, style))
    return grid


def show_ending(assumptions: pd.DataFrame, files: Iterable[Path | None], *, stderr: bool) -> None:
    """Print the assumptions of a plan or a study, and the files that it wrote."""
    wrote = [say("Wrote {file}.", file=file) for file in files if file]
    show([assumptions_grid(assumptions), *wrote], stderr=stderr)
