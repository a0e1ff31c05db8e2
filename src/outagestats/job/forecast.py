"""The forecast on a warehouse's history: for a run, and replayed for `backtest`."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from outagestats.categories import JUDGED_METRICS
from outagestats.errors import OutagestatsError
from outagestats.results import BacktestResult
from outagestats.statistics.forecast import backtest
from outagestats.statistics.forecast.year_end import QUANTILES, Series, arrange, forecast
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.published import read_published
from outagestats.warehouse.reader import Reader, read_sql

_PATH_COLUMNS = ["scope", "scope_id", "metric", *QUANTILES]


def store_forecast(warehouse: Warehouse, month: date) -> None:
    # Each point of the path is a simulation of its own, so there is one a quarter, not a month.
    path_ends = sorted({month.month, *(end for end in (3, 6, 9, 12) if end > month.month)})
    decembers, paths = [], []
    for series in _read_series(warehouse):
        origin = _position(series, month)
        is_regulated = series.metric in JUDGED_METRICS
        for end in path_ends if is_regulated else [12]:
            rows = forecast(series, origin, origin + end - month.month, series.limits[:, origin])
            if is_regulated:
                paths.append(rows[_PATH_COLUMNS].assign(month=month.replace(month=end)))
        decembers.append(rows.assign(month=month))
    for table, parts in (("marts.forecast", decembers), ("marts.forecast_path", paths)):
        if parts:
            warehouse.add(table, pd.concat(parts))


def backtest_warehouse(
    path: Path, since: date | None, on_progress: Callable[[str], None]
) -> BacktestResult:
    with read_published(path) as warehouse:
        every_series = _read_series(warehouse)
    origins = [
        (series, origin, last)
        for series in every_series
        for origin, last in backtest.find_origins(series)
        if since is None or origin >= _position(series, since)
    ]
    replays = []
    for number, (series, origin, last) in enumerate(origins, start=1):
        on_progress(f"Forecast {number:,} of {len(origins):,}")
        replays.append(backtest.replay(series, origin, last))
    if not any(map(len, replays)):
        raise OutagestatsError(
            path,
            "has no past forecast to score: that takes two months of one year, with known indices.",
            "Add logs, or the totals that the indices are divided by, and run again."
            + (" Or give an earlier --since." if since else ""),
        )
    cases = pd.concat(replays, ignore_index=True)
    return BacktestResult(backtest.score(cases), cases)


def _read_series(warehouse: Reader) -> list[Series]:
    months = warehouse.frame(read_sql("forecast.scope_months"))
    return arrange(months, warehouse.frame(read_sql("forecast.scope_days"))) if len(months) else []


def _position(series: Series, month: date) -> int:
    return int(np.datetime64(month, "M").astype(int) - series.months[0])
