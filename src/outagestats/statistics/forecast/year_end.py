"""December's figures, forecast from a month of the history with nothing that came after it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from outagestats.common.quantities import Floats
from outagestats.compliance.limits import exceeds
from outagestats.statistics.forecast.history import History, Months, without_months_before_built
from outagestats.statistics.forecast.random_draws import DRAWS
from outagestats.statistics.forecast.simulation import simulate

METRICS = ("fmik", "ttik_h", "saifi", "saidi_h")
QUANTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}
# As np.quantile, at a tenth of its cost.
_PLACES = np.arange(DRAWS, dtype=float)
_QUANTILE_PLACES = np.array(list(QUANTILES.values())) * (DRAWS - 1)
MOST_MONTHS_USED = 96
_FEWEST_MONTHS_TO_TRUST = 12
_FEWEST_DAYS_TO_TRUST = 30


@dataclass(frozen=True)
class Series:
    """One index of every scope, with the network first.

    Attributes:
        scopes: Each one's `scope` and `scope_id`.
        months: Every month from the January before the history to the December after it.
        values, limits: By scope and month; NaN where unknown. A limit is that of December, as
            things stood in the month.
        is_listed: By scope and month: a register or a log had named the scope by then.
        exists: By scope and month: false only before a feeder was built.
        scope, month, loss: Each scope's days with a loss, as in History.
    """

    metric: str
    scopes: pd.DataFrame
    months: Months
    values: Floats
    limits: Floats
    is_listed: NDArray[np.bool_]
    exists: NDArray[np.bool_]
    scope: NDArray[np.intp]
    month: NDArray[np.intp]
    loss: Floats


def _as_months(dates: pd.Series) -> Months:
    codes, distinct = dates.factorize()
    return np.asarray(distinct, "datetime64[M]").astype(np.int64).take(codes)


def arrange(scope_months: pd.DataFrame, scope_days: pd.DataFrame) -> list[Series]:
    """Arrange the rows of sql/forecast/ as a Series for each index that is known somewhere."""
    scopes = scope_months.drop_duplicates("position").sort_values("position", ignore_index=True)
    month = _as_months(scope_months["month"])
    months = np.arange(month.min() // 12 * 12, month.max() // 12 * 12 + 12)
    cell = scope_months["position"].to_numpy(), month - months[0]

    def grid(column: str) -> Floats:
        values = np.full((len(scopes), len(months)), np.nan)
        values[cell] = scope_months.reindex(columns=[column])[column].to_numpy(float)
        return values

    is_observed = ~np.isnan(grid("position"))
    # A feeder that has a row for the history's first month is taken to be older than it.
    is_new = ~is_observed[:, month.min() - months[0], None]
    exists = ~is_new | np.logical_or.accumulate(is_observed, axis=1)
    scope, day = scope_days["position"].to_numpy(np.intp), scope_days["day"].factorize(sort=True)[0]
    # By scope and day. Sorting the keys with their places is several times quicker than argsort.
    keys = scope * (day.max(initial=0) + 1) + day
    order = np.sort(keys * len(keys) + np.arange(len(keys))) % max(len(keys), 1)
    scope, day_month = scope[order], _as_months(scope_days["day"])[order] - months[0]
    series = []
    for metric in METRICS:
        values = grid(metric)
        if not np.isnan(values).all():
            loss = scope_days[metric].to_numpy(float)[order]
            kept = (loss > 0) & ~np.isnan(values).take(scope * len(months) + day_month)
            grids = values, grid(f"{metric}_limit"), grid("is_listed") == 1, exists
            lost = scope[kept], day_month[kept], loss[kept]
            series.append(Series(metric, scopes[["scope", "scope_id"]], months, *grids, *lost))
    return series


def forecast(
    series: Series, origin: int, last: int, limits: Floats, *, fills_gaps: bool = True
) -> pd.DataFrame:
    """Forecast the year's total from January to the month `last`, as seen at the month `origin`.

    Both are positions in the series' months. With `fills_gaps`, an earlier month that was not
    observed is simulated like those to come. The rows are indexed by the scope's position; a scope
    with no history has none.
    """
    used = slice(max(origin + 1 - MOST_MONTHS_USED, 0), origin + 1)
    listed = series.is_listed[:, origin]
    scopes = np.flatnonzero(listed)
    kept = listed[series.scope] & (series.month >= used.start) & (series.month <= origin)
    history = History(
        series.months[used],
        ~np.isnan(series.values[scopes, used]),
        (np.cumsum(listed) - 1)[series.scope[kept]],
        series.month[kept] - used.start,
        series.loss[kept],
    )
    history = without_months_before_built(history)
    year = np.arange(origin // 12 * 12, last + 1)
    so_far = np.where(year <= origin, series.values[scopes][:, year], np.nan)
    is_wanted = np.isnan(so_far) & series.exists[scopes][:, np.minimum(year, origin)]
    is_wanted &= fills_gaps | (year > origin)
    total = np.nansum(so_far, axis=1)

    figures = np.empty((len(scopes), len(QUANTILES) + 1))
    for row, draws in enumerate(simulate(history, series.months[year], is_wanted)):
        outcomes, limit = total[row] + draws, limits[scopes[row]]
        chance = np.nan if np.isnan(limit + draws[0]) else exceeds(outcomes, limit).mean()
        figures[row] = *np.interp(_QUANTILE_PLACES, _PLACES, np.sort(outcomes)), chance
    months_known = history.is_known.sum(axis=1)
    has_few_days = np.count_nonzero(history.is_part) < _FEWEST_DAYS_TO_TRUST
    is_short = (months_known < _FEWEST_MONTHS_TO_TRUST) | has_few_days
    rows = series.scopes.iloc[scopes].assign(
        metric=series.metric,
        value_so_far=total,
        **dict(zip([*QUANTILES, "breach_probability"], figures.T, strict=True)),
        limit_value=limits[scopes],
        months_simulated=is_wanted.sum(axis=1),
        months_of_history=months_known,
        is_history_short=is_short & is_wanted.any(axis=1),
    )
    return pd.DataFrame(rows[months_known > 0])
