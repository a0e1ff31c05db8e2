"""Draws a study's chart from the panels of its kind, and the bars and lines that they use."""

import math
from collections.abc import Callable
from importlib import import_module

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from outagestats.language import say, term, written
from outagestats.reporting.chart_style import BLUE, drawing
from outagestats.reporting.panels import COLOURS, as_bytes, bars, legend, legend_label, new_figure
from outagestats.results import StudyResult

Panel = Callable[[Axes], None]

SERIES_COLOURS = (BLUE, *COLOURS[2:], COLOURS[0])
MAX_BARS = 20
_MAX_MARKS = 30
_FEWEST_BARS = 4


def draw_study(result: StudyResult, file_format: str) -> bytes:
    """Return the chart as the bytes of a png, svg or pdf file."""
    panels = list(import_module(f"outagestats.studies.{result.kind}.chart").panels(result.tables))
    columns = 2 if len(panels) > 1 else 1
    rows = max(math.ceil(len(panels) / columns), 1)
    with drawing():
        figure = new_figure(result.title, rows, columns)
        for position, panel in enumerate(panels, start=1):
            panel(figure.add_subplot(rows, columns, position))
        if not panels:
            figure.text(0.5, 0.5, say("Nothing to draw"), ha="center")
        return as_bytes(figure, file_format)


def draw_bars(title: str, rows: pd.DataFrame, axes: Axes) -> None:
    """Draw a group of bars for each row, with a bar for each column."""
    rows = rows.iloc[:, : len(SERIES_COLOURS)].astype(float)
    bars(axes, rows[: MAX_BARS // len(rows.columns)], ",.4g", SERIES_COLOURS)
    axes.set_title(title, loc="left", wrap=True)
    axes.xaxis.set(major_locator=MaxNLocator(4), major_formatter=tick_label)
    axes.set_xlim(left=0)
    # Or a lone bar would fill the panel.
    axes.set_ylim(bottom=max(axes.get_ylim()[0], _FEWEST_BARS / len(rows.columns) - 0.5))
    if len(rows.columns) > 1:
        legend(axes)


def draw_lines(
    title: str,
    rows: pd.DataFrame,
    keys: tuple[str, str, str],
    axes: Axes,
    *,
    is_log: bool = False,
    style: str = "default",
    names_lone_series: bool = False,
) -> None:
    """Draw a line for each series. `keys` are the columns of x, of y and of the series."""
    x, y, series = keys
    is_log = is_log and bool((rows[y] > 0).any())
    groups = list(rows.groupby(series, sort=False))
    for colour, (name, own) in zip(SERIES_COLOURS, groups, strict=False):
        marker = "o" if len(own) <= _MAX_MARKS else ""
        values = own[y].mask(is_log & (own[y] == 0))
        label = legend_label(name)
        axes.plot(own[x], values, marker=marker, color=colour, drawstyle=style, label=label)
    axes.set(title=title, xlabel=term("study_column", x), ylabel=term("study_column", y))
    if is_log:
        axes.set_yscale("log")
        low, high = np.log10(axes.get_ylim())
        axes.set_ylim(10 ** math.floor(low), min(10 ** math.ceil(high), 2 * 10**high))
        if high - low < 1:
            axes.set_ylim(top=10 ** math.ceil(high))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_ylim(bottom=0)
    axes.xaxis.set(major_locator=MaxNLocator(6, integer=True), major_formatter=tick_label)
    axes.yaxis.set_major_formatter(tick_label)
    if len(groups) > 1 or names_lone_series:
        legend(axes)


def tick_label(value: float, _position: float) -> str:
    """Write the number at a tick in the current language."""
    return written(value, ",.6g")
