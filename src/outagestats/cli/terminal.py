"""Prints to the terminal. Users' text is never read as markup or as control codes."""

import io
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console, RenderableType
from rich.measure import Measurement
from rich.progress import BarColumn, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressDisplay
from rich.table import Table
from rich.text import Text

from outagestats.language import OnProgress, Progress, harmless, say

if TYPE_CHECKING:
    import pandas as pd

_WIDTH_WHEN_PIPED = 100
_UNLIMITED_WIDTH = 1_000_000
_LITERAL: dict[str, Any] = {"markup": False, "highlight": False, "emoji": False}


def console(*, stderr: bool = False) -> Console:
    """Return a console for standard output, or for standard error."""
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        # A Windows code page cannot hold every feeder name.
        stream.reconfigure(errors="replace")
    width = None if stream.isatty() else _WIDTH_WHEN_PIPED
    return Console(file=stream, width=width, **_LITERAL)


def show(parts: Iterable[RenderableType], *, stderr: bool = False) -> None:
    """Print text and tables. On a screen, lines wrap between words; in a pipe they stay whole."""
    _print(console(stderr=stderr), parts)


def as_text(parts: Iterable[RenderableType]) -> str:
    """Return what `show` would print into a pipe."""
    stream = io.StringIO()
    _print(Console(file=stream, width=_WIDTH_WHEN_PIPED, force_terminal=False, **_LITERAL), parts)
    return stream.getvalue()


def _print(output: Console, parts: Iterable[RenderableType]) -> None:
    width = output.width
    for given in parts:
        part = plain(given) if isinstance(given, str) else given
        if isinstance(part, Table) and part.box:
            # A number folded over two lines reads as another number, so a wide table overflows.
            needed = Measurement.get(output, output.options.update_width(_UNLIMITED_WIDTH), part)
            output.width = max(width, needed.maximum)
        stays_whole = isinstance(part, Text) and (part.no_wrap or not output.is_terminal)
        output.print(part, soft_wrap=stays_whole)
        output.width = width


def plain(text: object, style: str = "") -> Text:
    """Make text that is safe to print, in a style such as "bold"."""
    return Text(harmless(str(text)), style=style)


def verbatim(text: str) -> Text:
    """Make text that will be copied, and so must not be wrapped."""
    return Text(harmless(text), no_wrap=True)


def table(headings: Sequence[str], *, left_aligned: Iterable[int] = (0,)) -> Table:
    """Make an empty table in our style. Columns are right-aligned unless they are listed."""
    result = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, heading in enumerate(headings):
        is_left = position in left_aligned
        result.add_column(plain(heading), justify="left" if is_left else "right", overflow="fold")
    return result


def write_utf8(chunks: Iterable[str]) -> None:
    """Write to standard output in UTF-8, whatever the system's encoding."""
    for chunk in chunks:
        sys.stdout.buffer.write((harmless(chunk) if sys.stdout.isatty() else chunk).encode())
    sys.stdout.buffer.flush()


@contextmanager
def progress(limit_s: float | None = None) -> Iterator[OnProgress]:
    """Show progress on standard error, and yield the callback that updates it.

    A terminal has one line that is replaced as work goes on, with a bar if there is a time limit. A
    log file gets a line for each step.
    """
    output = console(stderr=True)
    if not output.is_terminal:

        def print_step(update: Progress) -> None:
            if update.is_step:
                output.print(plain(update.message.translated()))

        yield print_step
        return
    bar = [BarColumn(bar_width=20)] if limit_s else []
    description = TextColumn("{task.description}", markup=False)
    columns = SpinnerColumn("line"), *bar, TimeElapsedColumn(), description
    with ProgressDisplay(*columns, console=output, transient=True) as display:
        task = display.add_task(say("Starting"), total=limit_s)
        started = time.monotonic()
        # Never full, as rich would then stop its clock.
        yield lambda update: display.update(
            task,
            description=harmless(update.message.translated()),
            completed=min(time.monotonic() - started, 0.99 * (limit_s or 0)),
        )


def print_csv(rows: "pd.DataFrame") -> None:
    """Print a DataFrame as CSV."""
    import pyarrow as pa

    from outagestats.reporting.csv_text import csv_chunks

    write_utf8(csv_chunks(pa.Table.from_pandas(rows)))
