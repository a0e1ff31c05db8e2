"""The parts that the charts of plans and studies are made of."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from outagestats.language import harmless, written
from outagestats.reporting.chart_style import BLUE, GREY, INK, PALE_BLUE

DPI = 200
COLOURS = (GREY, BLUE, "#e08a1e", "#3d8f5f", "#7a4fa3", PALE_BLUE, INK)
# With no date, the same result gives the same bytes.
_METADATA: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_PANEL_IN = (4.0, 3.4)
_TITLE_CHARACTERS_PER_PANEL = 44
_LONGEST_LABEL = 28
_LEGEND_CHARACTERS = 38


def new_figure(title: str, rows: int, columns: int) -> Figure:
    """Make a titled figure with room for this many rows and columns of panels."""
    figure = Figure((_PANEL_IN[0] * columns, _PANEL_IN[1] * rows), layout="constrained")
    lines = textwrap.fill(harmless(title), _TITLE_CHARACTERS_PER_PANEL * columns, max_lines=3)
    figure.suptitle(lines, x=0.01, ha="left", weight="bold", size=10)
    return figure


def as_bytes(figure: Figure, file_format: str) -> bytes:
    """Return a figure as a PNG, SVG or PDF file."""
    content = io.BytesIO()
    figure.savefig(content, format=file_format, dpi=DPI, metadata=_METADATA[file_format])
    return content.getvalue()


def bars(axes: Axes, rows: pd.DataFrame, spec: str, colours: Sequence[str]) -> None:
    """Draw a group of bars for each row. An unknown value gets that word in place of a bar."""
    height, places = 0.8 / len(rows.columns), np.arange(len(rows))
    for position, (name, values) in enumerate(rows.items()):
        colour = colours[position % len(colours)]
        centres = places - 0.4 + (position + 0.5) * height
        lengths = values.where(np.isfinite(values), 0)
        drawn = axes.barh(centres, lengths, height, color=colour, label=legend_label(name))
        box = {"facecolor": "white", "linewidth": 0, "pad": 0}
        texts = [written(value, spec) for value in values]
        axes.bar_label(drawn, texts, padding=2, size=6, bbox=box)
    axes.set_yticks(places, map(shortened, rows.index))
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.margins(x=0.2)
    axes.grid(visible=False)


def legend(axes: Axes) -> None:
    """Put the legend below a panel."""
    labels = axes.get_legend_handles_labels()[1]
    columns = len(labels) if sum(map(len, labels)) < _LEGEND_CHARACTERS else 2
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=columns, columnspacing=1)


def legend_label(name: object) -> str:
    """Make a label for a legend. Matplotlib would drop one that begins with an underscore."""
    return f" {shortened(str(name))}"


def shortened(label: str) -> str:
    """Cut a label to two short lines, keeping the end of each."""
    lines = harmless(label).split("\n")[:2]
    cut = (s if len(s) <= _LONGEST_LABEL else f"…{s[1 - _LONGEST_LABEL :]}" for s in lines)
    return "\n".join(cut)
