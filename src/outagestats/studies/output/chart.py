"""A study's chart: a panel for each thing that it found."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from outagestats.language.catalogue import term
from outagestats.language.legacy import say_by_key
from outagestats.language.messages import say
from outagestats.language.values import written
from outagestats.reporting.chart_style import BLUE, drawing
from outagestats.reporting.panels import (
    COLOURS,
    as_bytes,
    bars,
    legend,
    legend_label,
    new_figure,
    shortened,
)
from outagestats.results import StudyResult
from outagestats.studies.output.tables import side_by_side

_Tables = Mapping[str, pd.DataFrame]
_Panel = Callable[[Axes], None]

_COLOURS = (BLUE, *COLOURS[2:], COLOURS[0])
_MOST_BARS, _MOST_CUTS, _MOST_HISTOGRAMS, _MOST_MARKS = 20, 10, 4, 30
_FEWEST_BARS = 4
_LEAST_CHANCE = 1e-9


def draw_study(result: StudyResult, file_format: str) -> bytes:
    panels = list(_PANELS[result.kind](result.tables))
    columns = 2 if len(panels) > 1 else 1
    rows = max(math.ceil(len(panels) / columns), 1)
    with drawing():
        figure = new_figure(result.title, rows, columns)
        for position, panel in enumerate(panels, start=1):
            panel(figure.add_subplot(rows, columns, position))
        if not panels:
            figure.text(0.5, 0.5, say("Nothing to draw"), ha="center")
        return as_bytes(figure, file_format)


def _of_supply(tables: _Tables) -> Iterator[_Panel]:
    hours = side_by_side(tables["loads"], "load", "layout", "outage_h")
    worst_first = hours.max(axis=1).sort_values(ascending=False, kind="stable").index
    cuts = tables["cuts"][tables["cuts"]["load"] == worst_first[0]]
    if hours.size > 1 or cuts.empty:
        yield partial(_bars, say("Hours off a year"), hours.loc[worst_first])
    if len(cuts):
        layout = cuts["layout"].iloc[0]
        cuts = cuts[cuts["layout"] == layout].head(_MOST_CUTS)
        name = shortened(worst_first[0]) + (f" ({shortened(layout)})" if hours.shape[1] > 1 else "")
        rows = cuts[["outage_h"]].set_axis(list(map(_cut_label, cuts["components"])))
        yield partial(_bars, say("Hours a year by cut: {load}", load=name), rows)
    for load in worst_first[:_MOST_HISTOGRAMS]:
        if len(bins := tables["histogram"][tables["histogram"]["load"] == load]):
            yield partial(_histogram, load, bins)


def _cut_label(components: list[str]) -> str:
    half = (len(components) + 1) // 2
    return "\n+ ".join(" + ".join(part) for part in (components[:half], components[half:]) if part)


def _of_markov(tables: _Tables) -> Iterator[_Panel]:
    if len(states := tables["states"]):
        likeliest = states.nlargest(_MOST_BARS, "probability").sort_index()
        yield partial(_bars, say("Steady state"), likeliest.set_index("state")[["probability"]])
    for name, series in (("states_in_time", "state"), ("sets_in_time", "set")):
        if len(rows := tables[name]):
            when = "step" if rows["step"].notna().any() else "time_h"
            yield partial(
                _lines, say_by_key(f"study_table.{name}"), rows, (when, "probability", series)
            )
    if not len(states):
        for target, rows in list(tables["times_to_sets"].groupby("set", sort=False))[:2]:
            column = "mean_steps" if rows["mean_steps"].notna().any() else "mean_h"
            title = f"{shortened(str(target))}: {term('study_column', column)}"
            yield partial(_bars, title, rows.set_index("from_state")[[column]])


def _of_designs(tables: _Tables) -> Iterator[_Panel]:
    designs = tables["designs"].set_index("design")
    for column in ("merit", "outage_h_per_year"):
        yield partial(_bars, term("study_column", column), designs[[column]])


def _of_generation(tables: _Tables) -> Iterator[_Panel]:
    yield _outages(tables["outages"][tables["outages"]["period"].isna()])
    if len(rows := tables["peaks"]):
        keys = ("peak_mw", "lole_days", "plant")
        yield partial(_lines, say("Risk against the peak"), rows, keys, is_log=True)
    if len(rows := tables["periods"]):
        title = term("study_column", "lole_days")
        yield partial(_bars, title, side_by_side(rows, "period", "plant", "lole_days"))
    if len(rows := tables["expansion"]):
        keys = ("year", "lole_days", "candidate")
        yield partial(_lines, say("Risk after each year's new units"), rows, keys, is_log=True)


def _of_reserve(tables: _Tables) -> Iterator[_Panel]:
    yield _outages(tables["outages"].assign(plant=""))
    if len(rows := tables["risks"].sort_values("load_mw")):
        loads = [f"{written(mw, ',.6g')} MW" for mw in rows["load_mw"]]
        yield partial(_bars, say("Risk within the lead time"), rows[["risk"]].set_axis(loads))


_PANELS = {
    "supply": _of_supply,
    "markov": _of_markov,
    "designs": _of_designs,
    "generation": _of_generation,
    "reserve": _of_reserve,
}


def _outages(states: pd.DataFrame) -> _Panel:
    rows, keys = states[states["or_worse"] >= _LEAST_CHANCE], ("out_mw", "or_worse", "plant")
    return partial(
        _lines,
        say("The chance of an outage of at least this size"),
        rows,
        keys,
        is_log=True,
        style="steps-pre",
    )


def _bars(title: str, rows: pd.DataFrame, axes: Axes) -> None:
    rows = rows.iloc[:, : len(_COLOURS)].astype(float)
    bars(axes, rows[: _MOST_BARS // len(rows.columns)], ",.4g", _COLOURS)
    axes.set_title(title, loc="left", wrap=True)
    axes.xaxis.set(major_locator=MaxNLocator(4), major_formatter=_tick)
    axes.set_xlim(left=0)
    # Or a lone bar would fill the panel.
    axes.set_ylim(bottom=max(axes.get_ylim()[0], _FEWEST_BARS / len(rows.columns) - 0.5))
    if len(rows.columns) > 1:
        legend(axes)


def _lines(
    title: str,
    rows: pd.DataFrame,
    keys: tuple[str, str, str],
    axes: Axes,
    *,
    is_log: bool = False,
    style: str = "default",
) -> None:
    """`keys` are the columns of x, of y and of the series."""
    x, y, series = keys
    is_log = is_log and bool((rows[y] > 0).any())
    groups = list(rows.groupby(series, sort=False))
    for colour, (name, own) in zip(_COLOURS, groups, strict=False):
        marker = "o" if len(own) <= _MOST_MARKS else ""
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
    axes.xaxis.set(major_locator=MaxNLocator(6, integer=True), major_formatter=_tick)
    axes.yaxis.set_major_formatter(_tick)
    if len(groups) > 1 or series == "set":
        legend(axes)


def _histogram(load: str, bins: pd.DataFrame, axes: Axes) -> None:
    """As a density, since the layouts' bins differ in width."""
    layouts = list(bins.groupby("layout", sort=False))
    for colour, (layout, own) in zip(_COLOURS, layouts, strict=False):
        density = own["share"] / (own["to_h"] - own["from_h"])
        edges, label = [0, *own["to_h"]], legend_label(layout)
        axes.stairs(density, edges, fill=len(layouts) == 1, color=colour, label=label, lw=1.2)
    title = say("Monte Carlo draws: {load}", load=shortened(load))
    axes.set(title=title, xlabel=term("study_column", "outage_h"), yticks=[], xlim=(0, None))
    axes.xaxis.set_major_formatter(_tick)
    if len(layouts) > 1:
        legend(axes)


def _tick(value: float, _position: float) -> str:
    return written(value, ",.6g")
