"""The parts of a run's screen that look ahead: December's forecast, and the network model."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from outagestats.cli.tables import CALIBRATION_COLUMNS, frame_table
from outagestats.cli.terminal import Part
from outagestats.language import say, terms
from outagestats.reporting.figures import LEAST_CHANCE_SHOWN, feeder_risks
from outagestats.reporting.wording import chance_of, name_of
from outagestats.results import RunResult

_RISKS_SHOWN = 5
_FACTORS_SHOWN = 3
_FORECAST_COLUMNS = {
    "name": ("december", ""),
    "metric": ("regulated", ""),
    "limit_value": ("limit", "g"),
    "value_so_far": ("so_far", ".2f"),
    "p05": ("p05", ".2f"),
    "p50": ("median", ".2f"),
    "p95": ("p95", ".2f"),
    "chance": ("chance_over", "s"),
}


def forecast_lines(forecast: pd.DataFrame) -> Iterator[Part]:
    """Yield the forecast of the network, and of the feeders likeliest to break a limit."""
    rows = forecast[forecast["breach_probability"].notna() & (forecast["months_simulated"] > 0)]
    if rows.empty:
        return
    is_network, risks = rows["scope"] == "network", feeder_risks(rows)
    shown = pd.concat([rows[is_network], risks[:_RISKS_SHOWN]])
    yield ""
    if records := shown.to_dict("records"):
        named = shown.assign(
            name=list(map(name_of, records)),
            metric=shown["metric"].map(terms("metric")),
            chance=list(map(chance_of, records)),
        )
        yield frame_table(named, _FORECAST_COLUMNS)
    if (more := len(risks) - _RISKS_SHOWN) > 0:
        yield say(
            "{count:,} more with a chance of {least:.0%} or over: see marts.forecast.",
            count=more,
            least=LEAST_CHANCE_SHOWN,
        )
    elif not is_network.all():
        yield say(
            "Any other limit that a feeder still keeps has a chance of under {least:.0%}.",
            least=LEAST_CHANCE_SHOWN,
        )


def model_lines(result: RunResult) -> Iterator[Part]:
    """Yield the feeders on which the network model fits the log worst."""
    rows = result.calibration.dropna(subset="rate_factor")
    if rows.empty:
        return
    # A factor of 2 is as far off as one of a half.
    factors = rows[["rate_factor", "time_factor"]].fillna(1).clip(lower=1e-9).to_numpy()
    distance = np.abs(np.log(factors)).max(axis=1)
    modelled = result.compliance.query("method == 'network' and scope == 'feeder'")["scope_id"]
    yield ""
    yield say(
        "The network model predicts the year of {count:,} {count:feeder|feeders}. It fits the log "
        "least on:",
        count=modelled.nunique(),
    )
    furthest = np.argsort(-distance, kind="stable")[:_FACTORS_SHOWN]
    yield frame_table(rows.iloc[furthest], CALIBRATION_COLUMNS)
