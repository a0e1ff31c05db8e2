import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from outagestats.statistics.bounds import mean_repair_interval, rate_interval, rate_upper_bound


def test_interval_matches_the_printed_poisson_table():
    # Garwood's 95% limits for 0, 1, 5 and 10 events.
    low, high = rate_interval([0, 1, 5, 10], 1, 0.95)
    assert low == approx([0, 0.0253, 1.623, 4.795], abs=5e-4)
    assert high == approx([3.689, 5.572, 11.668, 18.390], abs=5e-4)


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.95, 0.99])
def test_zero_failure_bound_has_its_closed_form(confidence):
    assert rate_upper_bound(0, 12.5, confidence) == approx(-math.log(1 - confidence) / 12.5)


def test_no_exposure_gives_no_bound():
    assert np.isnan(rate_upper_bound(0, 0, 0.95))


@pytest.mark.parametrize("confidence", [0.8, 0.95])
@pytest.mark.parametrize("mean_failures", [0.1, 0.8, 3.2, 9, 25])
def test_intervals_cover_the_true_rate_at_least_as_often_as_they_claim(mean_failures, confidence):
    exposure = 40
    true_rate = mean_failures / exposure
    failures = np.random.default_rng(1).poisson(mean_failures, 50_000)
    low, high = rate_interval(failures, exposure, confidence)
    assert np.mean((low <= true_rate) & (true_rate <= high)) >= confidence
    assert np.mean(true_rate <= rate_upper_bound(failures, exposure, confidence)) >= confidence


def test_repair_interval_is_the_exponential_one_for_a_narrow_sample():
    total_h = 10 * 2.0
    expected = 2 * total_h / stats.chi2.ppf([0.975, 0.025], 20)
    assert mean_repair_interval(10, 2.0, 0.25, 0.1, 0.95) == approx(tuple(expected))


@pytest.mark.parametrize("sigma", [0.7, 1.0, 1.3])
@pytest.mark.parametrize(("repairs", "least_coverage"), [(5, 0.91), (20, 0.95), (200, 0.95)])
def test_repair_interval_on_skewed_times(sigma, repairs, least_coverage):
    logs = np.random.default_rng(2).normal(0, sigma, (20_000, repairs))
    hours = np.exp(logs)
    variances = hours.var(axis=1, ddof=1), logs.var(axis=1, ddof=1)
    low, high = mean_repair_interval(repairs, hours.mean(axis=1), *variances, 0.95)
    true_mean = math.exp(sigma**2 / 2)
    assert np.mean((low <= true_mean) & (true_mean <= high)) >= least_coverage
