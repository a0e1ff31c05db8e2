"""Draws the PDF's charts with Matplotlib. The page draws the same data in reports/charts.js."""

import io
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from outagestats.language import say, term, terms, written
from outagestats.reporting.chart_style import BLUE, GREY, INK, PALE_BLUE, RED, drawing, tick
from outagestats.reporting.content.blocks import Charts

Panel = dict[str, Any]

_WIDTH_IN = 7.0
_MARGINS_IN = 0.85
_ROW_HEIGHT_IN = {"worst": 0.15, "pareto": 0.17, "rates": 0.2}
_PLOT_HEIGHT_IN = 1.35
_MONTH_TICKS = 6


def draw_svg(charts: Charts) -> str:
    """Draw a row of charts with one legend, and return it as SVG."""
    rows = max(len(panel.get("bars", panel.get("marks", ()))) for panel in charts.panels)
    height_in = _MARGINS_IN + (rows * _ROW_HEIGHT_IN[charts.shape] if rows else _PLOT_HEIGHT_IN)
    with drawing():
        figure = Figure((_WIDTH_IN, height_in), layout="constrained")
        legend: dict[str, Artist] = {}
        for position, panel in enumerate(charts.panels, start=1):
            axes = figure.add_subplot(1, len(charts.panels), position, title=panel["title"])
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(tick)
            _DRAWERS[charts.shape](axes, panel)
            handles, labels = axes.get_legend_handles_labels()
            legend |= dict(zip(labels, handles, strict=True))
        figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=len(legend))
        svg = io.StringIO()
        figure.savefig(svg, format="svg", transparent=True, metadata={"Date": None})
    return svg.getvalue()


def _year(axes: Axes, panel: Panel) -> None:
    months = np.arange(1, 13)
    before, now = (np.array(panel[year], float) for year in ("before", "now"))
    axes.plot(months, now, "o-", color=BLUE, label=_label("so_far"), zorder=3)
    if np.isfinite(before).any():
        axes.plot(months, before, ".:", color=GREY, label=_label("last_year"))
    if panel["fan"]:
        ends, low, median, high = np.array(panel["fan"]).T
        axes.plot(ends, median, "--", color=BLUE, label=_label("median"))
        axes.fill_between(ends, low, high, color=PALE_BLUE, label=_label("band"), linewidth=0)
    axes.hlines(panel["limits"], 0.5, 12.5, color=RED)
    corner = 0.6, max(panel["limits"])
    axes.annotate(panel["limits_label"], corner, (0, 2), textcoords="offset points", color=RED)
    axes.set_xticks(months, list(terms("short_month").values()))
    axes.set(xlim=(0.5, 12.5), ylim=(0, 1.08 * axes.get_ylim()[1]))


def _history(axes: Axes, panel: Panel) -> None:
    monthly, rolling = (np.array(panel[series], float) for series in ("monthly", "rolling"))
    months = np.arange(len(monthly))
    axes.bar(months, monthly, color=GREY, label=_label("month"))
    if np.isfinite(rolling).any():
        axes.plot(months, rolling, ".-", color=BLUE, label=_label("rolling"))
    if len(unknown := months[np.isnan(monthly)]):
        axes.plot(unknown, 0 * unknown, "x", color=INK, label=_label("no_value"), clip_on=False)
    edges = np.arange(len(months) + 1) - 0.5
    axes.stairs(panel["limit"], edges, baseline=None, color=RED, label=_label("limit"))
    ticks = months[:: -max(len(months) // _MONTH_TICKS, 3)]
    axes.set_xticks(ticks, [panel["months"][at].replace(" ", "\n") for at in ticks])
    axes.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.08 * axes.get_ylim()[1]))


def _worst(axes: Axes, panel: Panel) -> None:
    bars = panel["bars"]
    for at, bar in enumerate(bars):
        is_over = bar["is_over"]
        label = say("In breach") if is_over else say("No breach known")
        colour, hatch = (RED, "////") if is_over else (PALE_BLUE, None)
        axes.barh(at, bar["value"], 0.7, label=label, color=colour, hatch=hatch)
    limits = [bar["limit"] for bar in bars]
    axes.plot(limits, range(len(bars)), "|", color=INK, markersize=9, label=_label("limit"))
    _name_bars(axes, bars)


def _pareto(axes: Axes, panel: Panel) -> None:
    bars, rows = panel["bars"], range(len(panel["bars"]))
    axes.barh(rows, [bar["share"] for bar in bars], 0.7, color=PALE_BLUE, label=_label("share"))
    cumulative = [bar["cumulative"] for bar in bars]
    axes.plot(cumulative, rows, "o-", color=BLUE, label=_label("cumulative"))
    axes.set_xticks(np.linspace(0, 1, 5), [written(n / 4, ".0%") for n in range(5)])
    axes.set_xlim(0, 1.05)
    _name_bars(axes, bars)


def _rates(axes: Axes, panel: Panel) -> None:
    marks = panel["marks"]
    decades = np.log10([mark["low"] or mark["high"] / 5 for mark in marks]).min() // 1
    for at, mark in enumerate(marks):
        if mark["rate"]:
            axes.hlines(at, mark["low"], mark["high"], color=BLUE)
            axes.plot(mark["rate"], at, "o", color=BLUE, label=_label("rate"))
        else:
            axes.hlines(at, 10**decades, mark["high"], color=INK, linestyle=":")
            label = _label("no_failures")
            axes.plot(mark["high"], at, "v", color=INK, mfc="white", markersize=6, label=label)
    last_decade = np.ceil(np.log10(max(mark["high"] for mark in marks) * 1.1))
    axes.set(xscale="log", xlim=(10**decades, 10**last_decade))
    axes.xaxis.set(major_formatter=tick, minor_formatter=ticker.NullFormatter())
    _name_rows(axes, [f"{mark['label']} ({mark['unit']})" for mark in marks])


def _label(code: str) -> str:
    """Return the words of a legend, which the page's charts share."""
    return term("chart", code)


def _name_bars(axes: Axes, bars: list[Panel]) -> None:
    _name_rows(axes, [f"{bar['label']}: {bar['text']}" for bar in bars])


def _name_rows(axes: Axes, labels: list[str]) -> None:
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(axis="x")
    axes.grid(visible=False, axis="y")


_DRAWERS = {"year": _year, "history": _history, "worst": _worst, "pareto": _pareto, "rates": _rates}
