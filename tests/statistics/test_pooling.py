import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from outagestats.statistics.pooling import choose_prior, shrink_mean


def thin_feeders(rng, count, shape):
    """True rates around 0.05, and about two failures a feeder."""
    exposure = rng.uniform(5, 75, count)
    rates = rng.gamma(shape, 0.05 / shape, count)
    return rates, rng.poisson(rates * exposure).astype(float), exposure


@pytest.mark.parametrize("shape", [1, 4, 1e6])
def test_pooled_rate_has_a_lower_error_than_the_raw_one_on_thin_feeders(shape):
    rng = np.random.default_rng(3)
    raw_errors, pooled_errors = [], []
    for _ in range(40):
        rates, failures, exposure = thin_feeders(rng, 40, shape)
        pooled = choose_prior(failures, exposure, 0.056).expected_rate(failures, exposure)
        raw_errors.append(np.mean((failures / exposure - rates) ** 2))
        pooled_errors.append(np.mean((pooled - rates) ** 2))
    assert np.mean(pooled_errors) < 0.7 * np.mean(raw_errors)


def test_fit_is_the_best_point_of_a_likelihood_grid():
    _, failures, exposure = thin_feeders(np.random.default_rng(4), 200, 2)

    def log_likelihood(a, b):
        return stats.nbinom.logpmf(failures, a, b / (b + exposure)).sum()

    grid = [
        (a, a / mean) for a in np.geomspace(0.3, 30, 50) for mean in np.linspace(0.03, 0.07, 50)
    ]
    prior = choose_prior(failures, exposure, None)
    assert log_likelihood(prior.failures, prior.exposure) >= max(log_likelihood(*p) for p in grid)


def test_feeders_with_no_extra_spread_all_get_the_common_rate():
    exposure = np.array([10.0, 20, 30, 40])
    prior = choose_prior(exposure / 2, exposure, 0.056)
    assert prior.source == "pooled"
    assert prior.expected_rate(exposure / 2, exposure) == approx(0.5)


def test_under_three_failures_the_typical_rate_is_worth_half_a_failure():
    prior = choose_prior(np.array([2.0, 0]), np.array([12.0, 19]), 0.015)
    assert prior.source == "typical"
    assert prior.expected_rate([2, 0], [12, 19]) == approx(
        [2.5 / (100 / 3 + 12), 0.5 / (100 / 3 + 19)]
    )


@given(st.lists(st.tuples(st.integers(0, 5000), st.floats(1e-3, 1e6)), min_size=1, max_size=12))
def test_expected_rate_lies_between_the_own_rate_and_the_priors(feeders):
    failures, exposure = np.array(feeders, dtype=float).T
    prior = choose_prior(failures, exposure, None)
    ends = np.sort(
        [failures / exposure, np.full(len(feeders), prior.failures / prior.exposure)], axis=0
    )
    expected = prior.expected_rate(failures, exposure)
    assert np.all((expected > 0) & (ends[0] * 0.999 <= expected) & (expected <= ends[1] * 1.001))


def test_repair_time_leans_on_the_prior_by_three_repairs():
    shrunk = shrink_mean([0, 1, 97, 4], [np.nan, 8, 8, 8], [4, 4, 4, np.nan])
    assert shrunk == approx([4, 5, 7.88, 8])
