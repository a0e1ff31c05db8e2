"""The chart of a Markov study."""

from collections.abc import Iterator
from functools import partial

from outagestats.language import say, term
from outagestats.reporting.panels import shortened
from outagestats.studies.markov.display import time_column
from outagestats.studies.output.chart import MAX_BARS, Panel, draw_bars, draw_lines
from outagestats.studies.output.display import Tables


def panels(tables: Tables) -> Iterator[Panel]:
    """Yield the steady state, the chances in time and, with no steady state, the mean times."""
    if len(states := tables["states"]):
        likeliest = states.nlargest(MAX_BARS, "probability").sort_index()
        yield partial(draw_bars, say("Steady state"), likeliest.set_index("state")[["probability"]])
    for name, series in (("states_in_time", "state"), ("sets_in_time", "set")):
        if len(rows := tables[name]):
            title, keys = term("study_table", name), (time_column(rows), "probability", series)
            yield partial(draw_lines, title, rows, keys, names_lone_series=series == "set")
    if not len(states):
        for target, rows in list(tables["times_to_sets"].groupby("set", sort=False))[:2]:
            column = "mean_steps" if rows["mean_steps"].notna().any() else "mean_h"
            title = f"{shortened(str(target))}: {term('study_column', column)}"
            yield partial(draw_bars, title, rows.set_index("from_state")[[column]])
