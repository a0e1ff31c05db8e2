"""Scores the forecast on the history itself, beside two naive forecasts."""

import numpy as np
import pandas as pd

from outagestats.compliance.limits import exceeds
from outagestats.statistics.forecast.year_end import METRICS, QUANTILES, Series, forecast

_FORECAST, _SCALED, _LAST_YEAR = "forecast", "scaled_year_to_date", "last_year"


def find_origins(series: Series) -> list[tuple[int, int]]:
    """List each observed month that has a later one in its year, with that year's last."""
    observed = np.flatnonzero(series.is_listed[0])
    last_of_year = {month // 12: month for month in observed.tolist()}
    return [(m, last_of_year[m // 12]) for m in observed.tolist() if m < last_of_year[m // 12]]


def replay(series: Series, origin: int, last: int) -> pd.DataFrame:
    """Return what each method forecast at `origin` for the year up to `last`, and the outcome.

    A year that the history ends within is held to that share of the limit. A month before the
    origin that was not observed is in neither the forecast nor the outcome.
    """
    january = origin // 12 * 12
    values = series.values
    before, after = values[:, january : origin + 1], values[:, origin + 1 : last + 1]
    months_before = np.count_nonzero(~np.isnan(before), axis=1)
    months = months_before + after.shape[1]
    limits = series.limits[:, origin] * months / 12
    rows = forecast(series, origin, last, limits, fills_gaps=False)

    so_far = np.nansum(before, axis=1)
    year_before = values[:, origin - 11 : last - 11].sum(axis=1) if january else np.nan
    columns = {
        "outcome": so_far + after.sum(axis=1),
        _SCALED: so_far * months / np.where(months_before, months_before, np.nan),
        _LAST_YEAR: so_far + year_before,
    }
    dates = series.months.astype("datetime64[M]").astype("datetime64[s]")
    rows = rows.assign(
        origin_month=dates[origin],
        last_month=dates[last],
        **{name: column[rows.index] for name, column in columns.items()},
    )
    return rows.dropna(subset=["outcome", "p50", _SCALED])


def score(cases: pd.DataFrame) -> pd.DataFrame:
    """Score the cases by history, scope, metric and method, with the same cases for each method.

    `history` is `long` where it is not marked short and last year's months are known, and
    otherwise `short`. The forecast from last year's months is scored on long ones only.
    """
    is_long = ~cases["is_history_short"] & cases[_LAST_YEAR].notna()
    cases = cases.assign(history=np.where(is_long, "long", "short"))
    scored = pd.concat(
        [_losses(cases, _FORECAST), _losses(cases, _SCALED), _losses(cases[is_long], _LAST_YEAR)]
    )
    keys = ["history", "scope", "metric", "method"]
    means = {name: (name, "mean") for name in scored.columns if name not in keys}
    scores = scored.groupby(keys, sort=False).agg(forecasts=("method", "size"), **means)
    rows = scores.reset_index()
    ranks = rows.assign(metric=rows["metric"].map(METRICS.index))
    return rows.loc[ranks.sort_values(keys[:3], kind="stable").index].reset_index(drop=True)


def _losses(cases: pd.DataFrame, method: str) -> pd.DataFrame:
    """Score each case. A naive forecast's one number stands for all three percentiles."""
    outcome, limit = cases["outcome"].to_numpy(), cases["limit_value"].to_numpy()
    columns = list(QUANTILES) if method == _FORECAST else [method] * len(QUANTILES)
    quantiles, levels = cases[columns].to_numpy(), np.array(list(QUANTILES.values()))
    low, median, high = quantiles.T
    chance = cases["breach_probability"] if method == _FORECAST else exceeds(median, limit) * 1.0
    errors = outcome[:, None] - quantiles
    return cases[["history", "scope", "metric"]].assign(
        method=method,
        coverage=~exceeds(low, outcome) & ~exceeds(outcome, high),
        share_above=exceeds(outcome, high),
        pinball_loss=np.maximum(levels * errors, (levels - 1) * errors).mean(axis=1),
        median_error=np.abs(outcome - median),
        brier_score=np.where(np.isnan(limit), np.nan, (chance - exceeds(outcome, limit)) ** 2),
    )
