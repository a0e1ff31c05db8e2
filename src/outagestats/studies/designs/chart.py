"""The chart of a ranking of designs."""

from collections.abc import Iterator
from functools import partial

from outagestats.language import term
from outagestats.studies.output.chart import Panel, draw_bars
from outagestats.studies.output.display import Tables


def panels(tables: Tables) -> Iterator[Panel]:
    """Yield the merit and the hours off of each design."""
    designs = tables["designs"].set_index("design")
    for column in ("merit", "outage_h_per_year"):
        yield partial(draw_bars, term("study_column", column), designs[[column]])
