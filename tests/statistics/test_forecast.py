"""The forecast and its scores, on arrays. tests/warehouse/test_forecast.py runs it on logs."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from benchmarks.forecast_scores import NAMES, against_rivals, draw_cases
from outagestats.statistics.forecast.backtest import score
from outagestats.statistics.forecast.loss_sizes import SumSampler
from outagestats.statistics.forecast.random_draws import DRAWS, RandomDraws
from outagestats.statistics.forecast.year_end import arrange, forecast
from scripts.synthetic.climates import Climate, as_forecast_inputs, draw_history


def december(history, feeders, years, month):
    fmik, _ = arrange(*as_forecast_inputs(history, feeders, years))
    origin = 12 * (years - 1) + month - 1
    return forecast(fmik, origin, 12 * years - 1, fmik.limits[:, origin])


def test_it_covers_what_it_says_and_beats_both_rivals():
    seeds = enumerate(NAMES * 8, start=200_000)
    cases = pd.concat(draw_cases(name, seed, years_before=(1, 2, 3, 4)) for seed, name in seeds)
    scores = against_rivals(cases).loc["long"]
    assert len(scores) == 4
    assert scores["coverage"].between(0.85, 0.95).all(), scores
    assert (scores[["pinball_loss", "brier_score"]] < 1).all(axis=None), scores


def test_it_follows_the_season():
    days = pd.date_range("2018-01-01", "2022-12-31", unit="s")
    rng = np.random.default_rng(1)
    for is_wet, rate in ((days.month <= 6, 0.1), (days.month > 6, 0.5)):
        history = pd.DataFrame({"day": days.repeat(rng.poisson(np.where(is_wet, 2.5, 0.5)))})
        history = history.assign(feeder=rng.integers(5, size=len(history)), share=0.1, hours=1.0)
        network = december(history, 5, 5, month=6).iloc[0]
        # With no season, both would be 184 days at a rate of 0.3.
        assert network["p50"] - network["value_so_far"] == approx(184 * rate * 0.1, rel=0.15)


def test_storms_widen_the_networks_band_more_than_independent_feeders_would():
    climate = Climate(feeders=40, season=0, storm_share=0.4)
    together = draw_history(climate, 5, seed=3)
    shift = pd.to_timedelta(together["feeder"] * 37, "D")
    first = together["day"].min()
    apart = together.assign(day=first + (together["day"] - first + shift) % pd.Timedelta(days=1820))
    bands = [december(history, 40, 5, month=4).eval("p95 - p05") for history in (together, apart)]
    assert bands[0][0] > 2 * bands[1][0]


def test_a_short_history_has_a_wider_band_and_says_so():
    history = draw_history(Climate(storms=0, season=0), 4, seed=5)
    last_year = history[history["day"] >= "2021-01-01"]
    long = december(history, 12, 4, month=3)
    short = december(last_year.assign(day=last_year["day"] - pd.Timedelta(days=1096)), 12, 1, 3)
    assert short["is_history_short"].all()
    assert not long["is_history_short"].any()
    assert short.eval("p95 - p05").sum() > 1.5 * long.eval("p95 - p05").sum()


def test_the_silence_before_a_feeder_was_built_does_not_dilute_it():
    history = draw_history(Climate(storms=0, season=0, yearly_rate=60), 4, seed=7)
    is_unbuilt = (history["feeder"] == 0) & (history["day"] < "2020-09-01")
    old, new = (december(rows, 12, 4, month=4).loc[1] for rows in (history, history[~is_unbuilt]))
    assert new["p50"] == approx(old["p50"], rel=0.2)
    assert (new["months_of_history"], new["is_history_short"]) == (8, True)


@pytest.mark.parametrize("count", [1, 7, 300])
def test_the_quick_sums_are_distributed_as_true_ones(count):
    rng = np.random.default_rng(count)
    sizes = rng.permutation(stats.expon.ppf((np.arange(DRAWS) + 0.5) / DRAWS))
    sums = SumSampler(rng).sums(sizes, np.full(DRAWS, count))
    assert stats.kstest(sums, stats.gamma(count).cdf).statistic < 0.025


@pytest.mark.parametrize("shape", [0.3, 9, 10, 2000])
def test_the_shared_gammas_are_distributed_as_true_ones(shape):
    draws = np.concatenate([RandomDraws(seed).gamma(shape, seed % 4) for seed in range(25)])
    assert stats.kstest(draws, stats.gamma(shape).cdf).statistic < 0.006


@pytest.mark.parametrize(("days", "chance"), [(31, 0.01), (31, 0.7), (366, 0.98)])
def test_the_shared_binomials_are_distributed_as_true_ones(days, chance):
    draws = RandomDraws(1).binomial(days, np.full(DRAWS, chance))
    shares = np.bincount(draws, minlength=days + 1).cumsum() / DRAWS
    assert shares == approx(stats.binom.cdf(np.arange(days + 1), days, chance), abs=0.025)


def test_scores_of_a_worked_example():
    shared = {"scope": "feeder", "metric": "fmik", "is_history_short": False, "limit_value": 7}
    columns = ["p05", "p50", "p95", "breach_probability", "outcome", "scaled_year_to_date"]
    cases = pd.DataFrame([[4, 6, 9, 0.3, 5, 8], [2, 3, 6, 0.1, 8, 4]], columns=columns)
    scores = score(cases.assign(last_year=7.5, **shared)).set_index("method")
    measures = ["coverage", "pinball_loss", "median_error", "brier_score"]
    pinball = (0.05 + 0.5 + 0.2 + 0.3 + 2.5 + 1.9) / 6
    assert scores.loc["forecast", measures].tolist() == approx([0.5, pinball, 3, (0.09 + 0.81) / 2])
    assert scores.loc["scaled_year_to_date", measures].tolist() == approx([0, 1.75, 3.5, 1])
    assert scores.loc["last_year", measures].tolist() == approx([0, 0.75, 1.5, 0.5])
