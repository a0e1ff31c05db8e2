"""The chart of a study of spinning reserve."""

from collections.abc import Iterator
from functools import partial

from outagestats.language import say, written
from outagestats.studies.generation.chart import outages_panel
from outagestats.studies.output.chart import Panel, draw_bars
from outagestats.studies.output.display import Tables


def panels(tables: Tables) -> Iterator[Panel]:
    """Yield the outage table, and the risk at each load."""
    yield outages_panel(tables["outages"].assign(plant=""))
    if len(rows := tables["risks"].sort_values("load_mw")):
        loads = [f"{written(mw, ',.6g')} MW" for mw in rows["load_mw"]]
        yield partial(draw_bars, say("Risk within the lead time"), rows[["risk"]].set_axis(loads))
