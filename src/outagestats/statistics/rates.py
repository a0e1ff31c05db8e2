"""Turns counts, exposures and repair times into the columns of marts.failure_rates."""

import numpy as np
import pandas as pd

from outagestats.statistics.bounds import mean_repair_interval, per, rate_interval, rate_upper_bound
from outagestats.statistics.pooling import choose_prior, shrink_mean

_MOST_FAILURES_FOR_BOUND = 2
_FEEDER_YEARS = "feeder_years"
_WORKING_COLUMNS = [
    "repair_variance_h2",
    "repair_log_variance",
    "rate_low",
    "rate_typical",
    "rate_high",
    "repair_typical_h",
]


def estimate_rates(
    observed: pd.DataFrame, feeders: pd.DataFrame, confidence: float
) -> pd.DataFrame:
    """Add the estimates to each row of `observed`.

    Args:
        observed: Counts by scope and class (sql/intermediate/rates/observed_rates.sql).
        feeders: Counts for every feeder and class, to fit the priors on
            (sql/intermediate/rates/feeder_classes.sql).
        confidence: Of the intervals and bounds, between 0 and 1.
    """
    failures, exposure = observed["failures"], observed["exposure"]
    rate = per(failures, exposure)
    low, high = rate_interval(failures, exposure, confidence)
    bound = rate_upper_bound(failures, exposure, confidence)
    expected, source = _expected_rates(observed, feeders)
    repairs, mttr_h = observed["repairs"], observed["mttr_h"]
    variances = observed["repair_variance_h2"], observed["repair_log_variance"]
    mttr_low, mttr_high = mean_repair_interval(repairs, mttr_h, *variances, confidence)
    is_comparable = (failures > 0) & observed["rate_low"].notna() & observed["rate_high"].notna()
    is_below, is_above = rate < observed["rate_low"], rate > observed["rate_high"]
    against_typical = np.select([is_below, is_above], ["below", "above"], "within")
    has_few_failures = failures <= _MOST_FAILURES_FOR_BOUND
    return observed.drop(columns=_WORKING_COLUMNS).assign(
        rate_per_year=rate,
        rate_ci_low=low,
        rate_ci_high=high,
        rate_upper_bound=bound,
        rate_expected=expected,
        rate_conservative=np.where(has_few_failures, np.fmax(bound, expected), expected),
        rate_source=source,
        rate_against_typical=pd.Series(against_typical, observed.index).where(is_comparable),
        fleet_mttf_years=per(1, rate * observed["quantity"]),
        mttr_ci_low_h=mttr_low,
        mttr_ci_high_h=mttr_high,
        mttr_expected_h=_expected_repair_times(observed),
    )


def _expected_rates(observed: pd.DataFrame, feeders: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return the posterior rates and their sources. Each class and unit has its own prior."""
    expected = pd.Series(np.nan, index=observed.index)
    source = pd.Series("", index=observed.index)
    for (name, unit), rows in observed.groupby(["equipment_class", "exposure_unit"]):
        pool = feeders[feeders["equipment_class"] == name]
        if unit == _FEEDER_YEARS:
            counts = pool[["all_failures", "feeder_years"]]
        else:
            counts = pool.loc[pool["exposure_unit"] == unit, ["failures", "exposure"]]
        typical = rows["rate_typical"].iloc[0]
        failures, exposure = counts.to_numpy(dtype=float).T
        prior = choose_prior(failures, exposure, None if pd.isna(typical) else typical)
        expected[rows.index] = prior.expected_rate(rows["failures"], rows["exposure"])
        source[rows.index] = prior.source
    return expected, source


def _expected_repair_times(observed: pd.DataFrame) -> np.ndarray:
    """Shrink the network's time towards the typical one, and the others' towards the network's."""
    is_network = observed["scope"] == "network"
    on_typical = shrink_mean(observed["repairs"], observed["mttr_h"], observed["repair_typical_h"])
    network = pd.Series(on_typical[is_network], index=observed["equipment_class"][is_network])
    of_network = observed["equipment_class"].map(network)
    on_network = shrink_mean(observed["repairs"], observed["mttr_h"], of_network)
    return np.where(is_network, on_typical, on_network)
