"""How the tables of a generation study are shown."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from outagestats.reporting.grid import Cell
from outagestats.studies.output.display import Display

LEAST_SHOWN_CHANCE = 1e-9
_STATES_ON_SCREEN = 30
_STATE_TABLES = ("outages", "rounded_outages", "frequencies", "margins")


class GenerationDisplay(Display):
    """Shows only a sample of the first plant's states on the screen."""

    variant_column = "plant"
    specs: ClassVar = {"present_value_usd": ",.0f"}
    durations = ("duration_h", "or_worse_duration_h", "or_worse_cycle_days")

    def brief(self, name: str, rows: pd.DataFrame) -> pd.DataFrame:
        """Sample the states of the first plant, with no unit in maintenance."""
        if name not in _STATE_TABLES:
            return rows
        rows = rows[rows["period"].isna()] if "period" in rows else rows
        return sample_states(rows[rows["plant"] == rows["plant"].iloc[0]])

    def cell(self, column: str, value: Any) -> Cell:
        """Leave the period blank in the rows of the whole plant."""
        is_blank = column == "period" and not isinstance(value, str)
        return Cell("") if is_blank else super().cell(column, value)


def sample_states(states: pd.DataFrame) -> pd.DataFrame:
    """Choose a screenful of rows, spread evenly over the states that are not very rare."""
    if len(states) <= _STATES_ON_SCREEN:
        return states
    tail = states["or_worse" if "or_worse" in states else "or_worse_per_year"]
    last = max(np.flatnonzero(tail >= LEAST_SHOWN_CHANCE), default=0)
    return states.iloc[np.unique(np.linspace(0, last, _STATES_ON_SCREEN).astype(int))]
