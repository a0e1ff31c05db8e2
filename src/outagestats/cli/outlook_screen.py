"""The parts of a run's screen that look ahead: December's forecast, and the network model."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from rich.console import RenderableType

from outagestats.cli.terminal import counted, plain
from outagestats.cli.words import CALIBRATION_COLUMNS, METRIC_TITLES, frame_table
from outagestats.results import RunResult
from outagestats.statistics.forecast.year_end import exceeds

_RISKS_SHOWN = 5
_FACTORS_SHOWN = 3
_LEAST_CHANCE_SHOWN = 0.05
_FORECAST_COLUMNS = {
    "scope_id": ("December", ""),
    "metric": ("Regulated", ""),
    "limit_value": ("Limit", "g"),
    "value_so_far": ("So far", ".2f"),
    "p05": ("5%", ".2f"),
    "p50": ("Median", ".2f"),
    "p95": ("95%", ".2f"),
    "chance": ("Chance of breach", "s"),
}


def forecast_lines(forecast: pd.DataFrame) -> Iterator[RenderableType]:
    """The network, and the feeders most likely to break a limit that they still keep."""
    rows = forecast[forecast["breach_probability"].notna() & (forecast["months_simulated"] > 0)]
    if rows.empty:
        return
    is_over = exceeds(rows["value_so_far"].to_numpy(), rows["limit_value"].to_numpy())
    is_open = pd.Series(~is_over, rows.index)
    is_network = rows["scope"] == "network"
    risks = rows[~is_network & is_open & (rows["breach_probability"] >= _LEAST_CHANCE_SHOWN)]
    risks = risks.sort_values("breach_probability", ascending=False, kind="stable")
    shown = pd.concat([rows[is_network], risks[:_RISKS_SHOWN]])
    chances = shown["breach_probability"].map(_percent).where(is_open[shown.index], "over already")
    yield ""
    if len(shown):
        chances += np.where(shown["is_history_short"] & is_open[shown.index], ", unsure", "")
        named = shown.assign(metric=shown["metric"].map(METRIC_TITLES), chance=chances)
        yield frame_table(named, _FORECAST_COLUMNS)
    more = len(risks) - _RISKS_SHOWN
    least = f"{_LEAST_CHANCE_SHOWN:.0%}"
    if more > 0:
        yield plain(f"{more:,} more with a chance of {least} or over: see marts.forecast.")
    elif not is_network.all():
        yield plain(f"Any other limit that a feeder still keeps has a chance of under {least}.")


def model_lines(result: RunResult) -> Iterator[RenderableType]:
    rows = result.calibration.dropna(subset="rate_factor")
    if rows.empty:
        return
    # A factor of 2 is as far off as one of a half.
    factors = rows[["rate_factor", "time_factor"]].fillna(1).clip(lower=1e-9).to_numpy()
    distance = np.abs(np.log(factors)).max(axis=1)
    modelled = result.compliance.query("method == 'network' and scope == 'feeder'")["scope_id"]
    feeders = counted(modelled.nunique(), "feeder")
    yield ""
    yield plain(f"The network model predicts the year of {feeders}. It fits the log least on:")
    furthest = np.argsort(-distance, kind="stable")[:_FACTORS_SHOWN]
    yield frame_table(rows.iloc[furthest], CALIBRATION_COLUMNS)


def _percent(chance: float) -> str:
    """A simulation never proves that something is impossible, or certain."""
    return "<1%" if chance < 0.01 else ">99%" if chance > 0.99 else f"{chance:.0%}"
