"""The forecast on a warehouse's history: for a run, and replayed for `backtest`."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from outagestats.common import threads
from outagestats.common.categories import JUDGED_METRICS
from outagestats.common.errors import OutagestatsError
from outagestats.results import BacktestResult
from outagestats.statistics.forecast import backtest
from outagestats.statistics.forecast.year_end import (
    MOST_MONTHS_USED,
    QUANTILES,
    Series,
    arrange,
    forecast,
)
from outagestats.warehouse.published import read_published
from outagestats.warehouse.reader import Reader, read_sql

Tables = dict[str, pd.DataFrame]

_PATH_COLUMNS = ["scope", "scope_id", "metric", *QUANTILES]


def begin_forecast(warehouse: Reader, month: date) -> Future[Tables]:
    """The simulation uses one core and no SQL, so the run goes on meanwhile."""
    first_used = np.datetime64(month, "M") - (MOST_MONTHS_USED - 1)
    inputs = _read_inputs(warehouse, first_used.item(), month)
    return threads.start(lambda: _forecast_tables(_arrange(inputs), month))


def backtest_warehouse(
    path: Path, since: date | None, on_progress: Callable[[str], None]
) -> BacktestResult:
    with read_published(path) as warehouse:
        every_series = _arrange(_read_inputs(warehouse, date.min, date.max))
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


def _forecast_tables(every_series: list[Series], month: date) -> Tables:
    tables = defaultdict(list)
    while every_series:
        series = every_series.pop()
        for end, rows in _forecast_ends(series, month):
            if end == 12:
                tables["marts.forecast"].append(rows.assign(month=month))
            if series.metric in JUDGED_METRICS:
                path = rows[_PATH_COLUMNS].assign(month=month.replace(month=end))
                tables["marts.forecast_path"].append(path)
    return {table: pd.concat(parts) for table, parts in tables.items()}


def _forecast_ends(series: Series, month: date) -> Iterator[tuple[int, pd.DataFrame]]:
    """With the month that each runs to. Each is a simulation, so there is only one a quarter."""
    ends = {month.month, *(end for end in (3, 6, 9, 12) if end > month.month)}
    origin = _position(series, month)
    for end in sorted(ends) if series.metric in JUDGED_METRICS else [12]:
        yield end, forecast(series, origin, origin + end - month.month, series.limits[:, origin])


def _read_inputs(warehouse: Reader, first_month: date, last_month: date) -> list[pd.DataFrame]:
    """Every month's figures, and the days of these months."""
    months = warehouse.frame(read_sql("forecast.scope_months"))
    return [months, warehouse.frame(read_sql("forecast.scope_days"), first_month, last_month)]


def _arrange(inputs: list[pd.DataFrame]) -> list[Series]:
    """Empties `inputs`, which a long log makes large."""
    months, days = inputs
    inputs.clear()
    return arrange(months, days) if len(months) else []


def _position(series: Series, month: date) -> int:
    return int(np.datetime64(month, "M").astype(int) - series.months[0])
