"""The `backtest` command: replays the forecast from each past month, and scores it."""

from datetime import date
from pathlib import Path

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message, OnProgress, Progress, joined
from outagestats.prediction.forecast import arrange_inputs, month_position, read_inputs
from outagestats.results import BacktestResult
from outagestats.statistics.forecast.backtest import find_origins, replay, score
from outagestats.warehouse.published import read_published


def backtest_warehouse(path: Path, since: date | None, on_progress: OnProgress) -> BacktestResult:
    """Score the forecasts that each month, or each from `since` on, would have given."""
    with read_published(path) as warehouse:
        every_series = arrange_inputs(read_inputs(warehouse, date.min, date.max))
    origins = [
        (series, origin, last)
        for series in every_series
        for origin, last in find_origins(series)
        if since is None or origin >= month_position(series, since)
    ]
    replays = []
    for number, (series, origin, last) in enumerate(origins, start=1):
        on_progress(Progress("Forecast {number:,} of {total:,}", number=number, total=len(origins)))
        replays.append(replay(series, origin, last))
    if not any(map(len, replays)):
        cause = Message(
            "has no past forecast to score: that takes two months of one year, with known indices."
        )
        remedy = Message("Add logs, or the totals that the indices are divided by, and run again.")
        other_remedy = Message("Or give an earlier --since.") if since else None
        raise OutagestatsError(path, cause, joined([remedy, other_remedy]))
    cases = pd.concat(replays, ignore_index=True)
    return BacktestResult(score(cases), cases)
