"""The chart of a generation study."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from outagestats.language import say, term
from outagestats.studies.generation.display import LEAST_SHOWN_CHANCE
from outagestats.studies.output.chart import Panel, draw_bars, draw_lines
from outagestats.studies.output.display import Tables, pivot


def panels(tables: Tables) -> Iterator[Panel]:
    """Yield the outage table, and the risk by peak, by period and by year."""
    yield outages_panel(tables["outages"][tables["outages"]["period"].isna()])
    if len(rows := tables["peaks"]):
        keys = ("peak_mw", "lole_days", "plant")
        yield partial(draw_lines, say("Risk against the peak"), rows, keys, is_log=True)
    if len(rows := tables["periods"]):
        title = term("study_column", "lole_days")
        yield partial(draw_bars, title, pivot(rows, "period", "plant", "lole_days"))
    if len(rows := tables["expansion"]):
        keys = ("year", "lole_days", "candidate")
        yield partial(draw_lines, say("Risk after each year's new units"), rows, keys, is_log=True)


def outages_panel(states: pd.DataFrame) -> Panel:
    """Return the panel of each plant's cumulative outage probability."""
    rows, keys = states[states["or_worse"] >= LEAST_SHOWN_CHANCE], ("out_mw", "or_worse", "plant")
    title = say("The chance of an outage of at least this size")
    return partial(draw_lines, title, rows, keys, is_log=True, style="steps-pre")
