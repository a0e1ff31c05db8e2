"""How the tables of a supply study are shown."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import pandas as pd

from outagestats.reporting.grid import Cell, Grid
from outagestats.studies.output.display import Display, pivot

_CUTS_OF_ONLY_LOAD_POINT, _CUTS_OF_EACH_LOAD_POINT = 10, 5
_MAX_DECIMALS = 15


class SupplyDisplay(Display):
    """Sets layouts side by side, and shows only the worst cuts on the screen."""

    variant_column = "layout"
    term_sections = Display.term_sections | {"cause": "study_cause", "figure": "study_column"}
    specs: ClassVar = {"share": ".1%"}

    def grids(self, name: str, rows: pd.DataFrame) -> Iterator[Grid]:
        """Put a comparison of the layouts first, and keep the histogram off the screen."""
        if name == "loads" and rows["layout"].nunique() > 1:
            yield self.pivot_grid("layouts", pivot(rows, "load", "layout", "outage_h"))
        if not (name == "histogram" and self.is_brief):
            yield from super().grids(name, rows)

    def brief(self, name: str, rows: pd.DataFrame) -> pd.DataFrame:
        """Keep the worst cuts of each load point."""
        if name != "cuts":
            return rows
        points = rows.groupby(["layout", "load"])
        most = _CUTS_OF_EACH_LOAD_POINT if points.ngroups > 1 else _CUTS_OF_ONLY_LOAD_POINT
        return points.head(most)

    def cells(self, row: Mapping[Any, Any]) -> list[Cell]:
        """Write a Monte Carlo mean or percentile as the figure that it is of."""
        formats = dict.fromkeys(("mean", "p05", "p50", "p95"), row.get("figure", ""))
        return [self.cell(formats.get(column, column), value) for column, value in row.items()]

    def cell(self, column: str, value: Any) -> Cell:
        """Join a cut's components, and give an availability three digits after its nines."""
        if column == "components":
            return Cell(" + ".join(value))
        if column == "availability" and value < 1:
            decimals = max(6, 3 - math.ceil(math.log10(1 - value)))
            return Cell(value, f".{min(decimals, _MAX_DECIMALS)}f")
        return super().cell(column, value)
