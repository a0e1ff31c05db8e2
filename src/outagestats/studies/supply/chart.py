"""The chart of a supply study."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
from matplotlib.axes import Axes

from outagestats.language import say, term
from outagestats.reporting.panels import legend, legend_label, shortened
from outagestats.studies.output.chart import SERIES_COLOURS, Panel, draw_bars, tick_label
from outagestats.studies.output.display import Tables, pivot

_MAX_CUTS, _MAX_HISTOGRAMS = 10, 4


def panels(tables: Tables) -> Iterator[Panel]:
    """Yield the hours off by load point, the worst point's cuts, and Monte Carlo histograms."""
    hours = pivot(tables["loads"], "load", "layout", "outage_h")
    worst_first = hours.max(axis=1).sort_values(ascending=False, kind="stable").index
    cuts = tables["cuts"][tables["cuts"]["load"] == worst_first[0]]
    if hours.size > 1 or cuts.empty:
        yield partial(draw_bars, say("Hours off a year"), hours.loc[worst_first])
    if len(cuts):
        layout = cuts["layout"].iloc[0]
        cuts = cuts[cuts["layout"] == layout].head(_MAX_CUTS)
        name = shortened(worst_first[0]) + (f" ({shortened(layout)})" if hours.shape[1] > 1 else "")
        rows = cuts[["outage_h"]].set_axis(list(map(_cut_label, cuts["components"])))
        yield partial(draw_bars, say("Hours a year by cut: {load}", load=name), rows)
    for point in worst_first[:_MAX_HISTOGRAMS]:
        if len(bins := tables["histogram"][tables["histogram"]["load"] == point]):
            yield partial(_draw_histogram, point, bins)


def _cut_label(components: list[str]) -> str:
    half = (len(components) + 1) // 2
    return "\n+ ".join(" + ".join(part) for part in (components[:half], components[half:]) if part)


def _draw_histogram(point: str, bins: pd.DataFrame, axes: Axes) -> None:
    """Draw the bins as a density, since the layouts' bins differ in width."""
    layouts = list(bins.groupby("layout", sort=False))
    for colour, (layout, own) in zip(SERIES_COLOURS, layouts, strict=False):
        density = own["share"] / (own["to_h"] - own["from_h"])
        edges, label = [0, *own["to_h"]], legend_label(layout)
        axes.stairs(density, edges, fill=len(layouts) == 1, color=colour, label=label, lw=1.2)
    title = say("Monte Carlo draws: {load}", load=shortened(point))
    axes.set(title=title, xlabel=term("study_column", "outage_h"), yticks=[], xlim=(0, None))
    axes.xaxis.set_major_formatter(tick_label)
    if len(layouts) > 1:
        legend(axes)
