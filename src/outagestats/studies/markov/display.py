"""How the tables of a Markov study are shown."""

from collections.abc import Iterator

import pandas as pd

from outagestats.language import say
from outagestats.reporting.grid import Grid
from outagestats.studies.output.display import ROWS_ON_SCREEN, Display, pivot


class MarkovDisplay(Display):
    """Shows the states in time as a pivot on the screen."""

    durations = ("duration_h", "duration_steps")

    def grids(self, name: str, rows: pd.DataFrame) -> Iterator[Grid]:
        """Put the times or the states across, whichever are fewer."""
        if not (name == "states_in_time" and self.is_brief):
            yield from super().grids(name, rows)
            return
        when = time_column(rows)
        wide = pivot(rows, when, "state", "probability")
        if len(wide.columns) > len(wide):
            wide = wide.rename(index=lambda time: _heading(when, time)).T.rename_axis("state")
        yield self.pivot_grid(name, wide[:ROWS_ON_SCREEN], len(wide))


def time_column(rows: pd.DataFrame) -> str:
    """Return the column that holds the time: steps in a discrete chain, else hours."""
    return "step" if rows["step"].notna().any() else "time_h"


def _heading(when: str, time: float) -> str:
    if when == "step":
        return say("Step {time:,.0f}", time=time)
    return say("At {time:,.10g} h", time=time)
