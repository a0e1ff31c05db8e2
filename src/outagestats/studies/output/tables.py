"""A study's tables, in words. A brief set, for the screen, has only some rows of the long ones."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from outagestats.language.catalogue import term
from outagestats.language.legacy import say_by_key
from outagestats.language.messages import say
from outagestats.language.values import written
from outagestats.reporting.grid import Cell, Grid
from outagestats.results import StudyResult

_ROWS_ON_SCREEN, _ROWS_IN_A_SHEET = 60, 50_000
_CUTS_OF_ONE_LOAD, _CUTS_OF_EACH_LOAD, _STATES_ON_SCREEN = 10, 5, 30
_LEAST_SHOWN_CHANCE = 1e-9
_OF_STATES = ("outages", "rounded_outages", "frequencies", "margins")
_WORDS = {
    "cause": "study_cause",
    "figure": "study_column",
    "equipment_class": "equipment_class",
    "scope_id": "scope",
}
_NONE_WITH_NO_EVENT = ("duration_h", "duration_steps", "or_worse_duration_h", "or_worse_cycle_days")
_SPECS = {"share": ".1%", "present_value_usd": ",.0f"}
_SIX_DIGITS = ",.6g"
_MOST_DECIMALS = 15


def study_sentences(result: StudyResult) -> list[str]:
    return [say("Source: {source}", source=result.source)] if result.source else []


def study_tables(result: StudyResult, *, is_brief: bool) -> Iterator[Grid]:
    for name, rows in result.tables.items():
        if rows.empty or (is_brief and name == "histogram"):
            continue
        if name == "loads" and rows["layout"].nunique() > 1:
            yield _grid("layouts", side_by_side(rows, "load", "layout", "outage_h"))
        if name == "states_in_time" and is_brief:
            yield _states_in_time(rows)
            continue
        shown = _brief(name, rows) if is_brief else rows[:_ROWS_IN_A_SHEET]
        # The name of the only layout or plant says nothing.
        first = next(iter(result.tables.values()))
        alone = [key for key in ("layout", "plant") if key in first and first[key].nunique() == 1]
        shown = shown.drop(columns=alone, errors="ignore").dropna(axis=1, how="all")
        yield _grid(name, shown, len(rows), has_keys=True)


def side_by_side(rows: pd.DataFrame, index: str, columns: str, values: str) -> pd.DataFrame:
    """A pivot that keeps the order of the rows."""
    wide = rows.pivot(index=index, columns=columns, values=values)
    return wide.reindex(
        index=pd.Index(rows[index].unique(), name=index), columns=rows[columns].unique()
    )


def _brief(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    if name == "cuts":
        loads = rows.groupby(["layout", "load"])
        rows = loads.head(_CUTS_OF_EACH_LOAD if loads.ngroups > 1 else _CUTS_OF_ONE_LOAD)
    if name in _OF_STATES:
        rows = rows[rows["period"].isna()] if "period" in rows else rows
        rows = _spread_out(
            rows[rows["plant"] == rows["plant"].iloc[0]] if "plant" in rows else rows
        )
    return rows[:_ROWS_ON_SCREEN]


def _spread_out(states: pd.DataFrame) -> pd.DataFrame:
    """Evenly, over the states that are not very rare."""
    if len(states) > _STATES_ON_SCREEN:
        tail = states["or_worse" if "or_worse" in states else "or_worse_per_year"]
        last = max(np.flatnonzero(tail >= _LEAST_SHOWN_CHANCE), default=0)
        return states.iloc[np.unique(np.linspace(0, last, _STATES_ON_SCREEN).astype(int))]
    return states


def _states_in_time(rows: pd.DataFrame) -> Grid:
    when = "step" if rows["step"].notna().any() else "time_h"
    wide = side_by_side(rows, when, "state", "probability")
    if len(wide.columns) > len(wide):
        wide = wide.rename(index=lambda time: say_by_key(f"study.at_{when}", time=time)).T
        wide = wide.rename_axis("state")
    return _grid("states_in_time", wide[:_ROWS_ON_SCREEN], len(wide))


def _grid(
    name: str, rows: pd.DataFrame, rows_in_all: int | None = None, *, has_keys: bool = False
) -> Grid:
    """Without keys, the columns have the user's names, and the index is the first column."""
    keys = list(rows.columns) if has_keys else [rows.index.name, *[""] * len(rows.columns)]
    headings = [term("study_column", str(key)) for key in keys if key]
    headings += [] if has_keys else list(rows.columns)
    cells = [list(map(_cell, keys, row)) for row in rows.itertuples(index=not has_keys, name=None)]
    if "figure" in keys:
        # Its rows are of different figures, each written in its own way.
        for row, figure in zip(cells, rows["figure"], strict=True):
            for column in map(keys.index, {"mean", "p05", "p50", "p95"} & set(keys)):
                row[column] = _cell(figure, row[column].value)
    return Grid(name, headings, cells, "study", rows_in_all)


def _cell(column: object, value: object) -> Cell:
    if isinstance(value, list):
        return Cell(" + ".join(value))
    if isinstance(value, str):
        return Cell(term(_WORDS[column], value) if column in _WORDS else value)
    if column == "period":
        return Cell("")
    assert isinstance(value, int | float)
    if math.isnan(value) and column in _NONE_WITH_NO_EVENT:
        return Cell("", _SIX_DIGITS)
    if math.isinf(value):
        return Cell(say("infinite"), _SIX_DIGITS)
    if column == "availability" and value < 1:
        # Three digits after the nines.
        decimals = max(6, 3 - math.ceil(math.log10(1 - value)))
        return Cell(value, f".{min(decimals, _MOST_DECIMALS)}f")
    is_large = "e+" in written(value, _SIX_DIGITS) and value < 1e12
    return Cell(value, _SPECS.get(str(column), ",.0f" if is_large else _SIX_DIGITS))
