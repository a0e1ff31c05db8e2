"""Scores the forecast on synthetic histories: `python -m benchmarks.forecast_scores [HISTORIES]`.

Each history gives one forecast, from a random month, in each of four of its years. Seeds below
FIRST_SEED were used while the method was tuned.
"""

import multiprocessing
import os
import sys

import numpy as np
import pandas as pd

from outagestats.statistics.forecast.backtest import replay, score
from outagestats.statistics.forecast.year_end import arrange
from scripts.synthetic import climates, distributor

FIRST_SEED = 300_000
YEARS = 5
SAMPLE = "the demo's distributor"
NAMES = [*climates.CLIMATES, SAMPLE]


def draw_cases(name: str, seed: int, years_before: tuple[int, ...] = (0, 1, 2, 4)) -> pd.DataFrame:
    """Draw a history of a climate, and replay the forecast from a month of each of some years."""
    if name == SAMPLE:
        history, feeders = climates.draw_sample_history(YEARS, seed), len(distributor.FEEDERS)
    else:
        climate = climates.CLIMATES[name]
        history, feeders = climates.draw_history(climate, YEARS, seed), climate.feeders
    rng = np.random.default_rng([seed, 1])
    cases = pd.concat(
        replay(series, 12 * year + int(rng.integers(11)), 12 * year + 11)
        for series in arrange(*climates.as_forecast_inputs(history, feeders, YEARS))
        for year in years_before
    )
    return cases.assign(climate=name)


def against_rivals(cases: pd.DataFrame) -> pd.DataFrame:
    """Return the coverage, and each loss over that of the better naive forecast."""
    scores = score(cases).set_index(["method", "history", "scope", "metric"]).sort_index()
    losses = ["pinball_loss", "median_error", "brier_score"]
    best_rival = scores.drop("forecast")[losses].groupby(level=[1, 2, 3]).min()
    ours = scores.loc["forecast"]
    return ours[["forecasts", "coverage"]].join(ours[losses] / best_rival)


def main(histories: int) -> None:
    """Print the scores of that many histories of each climate."""
    seeds = enumerate(NAMES * histories, start=FIRST_SEED)
    # Idle BLAS threads would spin on the other workers' cores.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with multiprocessing.get_context("spawn").Pool() as pool:
        cases = pd.concat(pool.starmap(draw_cases, [(name, seed) for seed, name in seeds]))
    by_climate = cases.groupby("climate", sort=False).apply(against_rivals)
    for table in (by_climate.xs("long", level="history"), against_rivals(cases)):
        print(table.round(3).to_string(), end="\n\n")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
