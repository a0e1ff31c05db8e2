"""Forecasts the end of the year from a warehouse's history, for the marts of a run."""

from collections import defaultdict
from concurrent.futures import Future
from datetime import date

import numpy as np
import pandas as pd

from outagestats.common import threads
from outagestats.common.categories import JUDGED_METRICS
from outagestats.statistics.forecast import year_end
from outagestats.warehouse.reader import Reader, read_sql

Tables = dict[str, pd.DataFrame]

_PATH_COLUMNS = ["scope", "scope_id", "metric", *year_end.QUANTILES]


def begin_forecast(warehouse: Reader, month: date) -> Future[Tables]:
    """Start the forecast in a thread, and return the future of its tables, by name.

    The simulation uses one core and no SQL, so the run goes on meanwhile.
    """
    first_used = np.datetime64(month, "M") - (year_end.MOST_MONTHS_USED - 1)
    inputs = read_inputs(warehouse, first_used.item(), month)
    return threads.start(lambda: _forecast_tables(arrange_inputs(inputs), month))


def _forecast_tables(every_series: list[year_end.Series], month: date) -> Tables:
    # Each forecast is a simulation, so the path has one a quarter.
    ends = {month.month, *(end for end in (3, 6, 9, 12) if end > month.month)}
    tables = defaultdict(list)
    while every_series:
        series = every_series.pop()
        origin = month_position(series, month)
        for end in sorted(ends) if series.metric in JUDGED_METRICS else [12]:
            last = origin + end - month.month
            rows = year_end.forecast(series, origin, last, series.limits[:, origin])
            if end == 12:
                tables["marts.forecast"].append(rows.assign(month=month))
            if series.metric in JUDGED_METRICS:
                path = rows[_PATH_COLUMNS].assign(month=month.replace(month=end))
                tables["marts.forecast_path"].append(path)
    return {table: pd.concat(parts) for table, parts in tables.items()}


def read_inputs(warehouse: Reader, first_month: date, last_month: date) -> list[pd.DataFrame]:
    """Read every month's figures, and the days of the given months."""
    months = warehouse.frame(read_sql("forecast.scope_months"))
    return [months, warehouse.frame(read_sql("forecast.scope_days"), first_month, last_month)]


def arrange_inputs(inputs: list[pd.DataFrame]) -> list[year_end.Series]:
    """Arrange the inputs as one series for each index.

    This empties `inputs`, to free the memory that a long log takes.
    """
    months, days = inputs
    inputs.clear()
    return year_end.arrange(months, days) if len(months) else []


def month_position(series: year_end.Series, month: date) -> int:
    """Return a month's position in a series."""
    return int(np.datetime64(month, "M").astype(int) - series.months[0])
