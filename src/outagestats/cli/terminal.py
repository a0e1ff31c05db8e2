"""Prints to the terminal. Users' text is never read as markup or as control codes."""

import io
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from rich.console import Console
from rich.progress import BarColumn, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressDisplay
from rich.text import Text

from outagestats.cli.fitting import Item, Table
from outagestats.language import OnProgress, Progress, harmless, say

if TYPE_CHECKING:
    import pandas as pd

_WIDTH_WHEN_PIPED = 80
_LITERAL: dict[str, Any] = {"markup": False, "highlight": False, "emoji": False}

# What a screen is made of.
Part = str | Text | Item | Table


class Step(NamedTuple):
    """Something to do, and the lines to type or to paste for it."""

    advice: str
    to_copy: str = ""


def console(*, stderr: bool = False) -> Console:
    """Return a console for standard output, or for standard error."""
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        # A Windows code page cannot hold every feeder name.
        stream.reconfigure(errors="replace")
    width = None if stream.isatty() or os.environ.get("COLUMNS") else _WIDTH_WHEN_PIPED
    return Console(file=stream, width=width, **_LITERAL)


def show(parts: Iterable[Part], *, stderr: bool = False) -> None:
    """Print text and tables, fitted to the screen. In a pipe, a line of text stays whole."""
    output = console(stderr=stderr)
    _print(output, parts, wraps_text=output.is_terminal)


def as_text(parts: Iterable[Part]) -> str:
    """Return what `show` would print into a pipe."""
    stream = io.StringIO()
    output = Console(file=stream, width=_WIDTH_WHEN_PIPED, force_terminal=False, **_LITERAL)
    _print(output, parts, wraps_text=False)
    return stream.getvalue()


def always_wrapped(parts: Iterable[Part]) -> Iterator[Part]:
    """Yield the parts of a screen that is to fit its width in a pipe too."""
    for given in parts:
        part = plain(given) if isinstance(given, str) else given
        yield Item(Text(), part) if isinstance(part, Text) and not part.no_wrap else part


def _print(output: Console, parts: Iterable[Part], *, wraps_text: bool) -> None:
    for part in always_wrapped(parts) if wraps_text else parts:
        if isinstance(part, Item | Table):
            text = Text("\n").join(part.lines(output.width))
        else:
            text = plain(part) if isinstance(part, str) else part
        output.print(text, soft_wrap=True)


def plain(text: object, style: str = "") -> Text:
    """Make text that is safe to print, in a style such as "bold"."""
    return Text(harmless(str(text)), style=style)


def verbatim(text: str) -> Text:
    """Make text that will be copied, and so must not be wrapped."""
    return Text(harmless(text), no_wrap=True)


def as_argument(path: object) -> str:
    """Write a path so that it is one argument, in Windows' shells and in others."""
    return str(path) if re.fullmatch(r"[\w./:-]+", str(path)) else f'"{path}"'


def listed_lines(title: str, texts: Sequence[str], style: str = "") -> Iterator[Part]:
    """Yield a list under its title, or nothing if it is empty."""
    if texts:
        yield plain(title, "bold")
        yield from (Item(plain("- "), plain(text, style)) for text in texts)


def numbered(steps: Sequence[Step]) -> Iterator[Part]:
    """Yield steps under their heading. With nothing to do, yield nothing."""
    if steps:
        yield from ("", plain(say("What to do"), "bold"))
    for number, step in enumerate(steps, 1):
        yield Item(plain(f"{number}. "), plain(step.advice))
        if step.to_copy:
            yield verbatim(step.to_copy)


def write_utf8(chunks: Iterable[str]) -> None:
    """Write to standard output in UTF-8, whatever the system's encoding."""
    for chunk in chunks:
        sys.stdout.buffer.write((harmless(chunk) if sys.stdout.isatty() else chunk).encode())
    sys.stdout.buffer.flush()


@contextmanager
def progress(limit_s: float | None = None, *, lists_steps: bool = False) -> Iterator[OnProgress]:
    """Show progress on standard error, and yield the callback that updates it.

    A terminal has one line that is replaced as work goes on, with a bar if there is a time limit. A
    log file gets nothing, or with `lists_steps` a line for each step.
    """
    output = console(stderr=True)
    if not output.is_terminal:

        def print_step(update: Progress) -> None:
            if update.is_step and lists_steps:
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
