"""Finds the assets that fail more often than chance explains.

If the assets of one class on one feeder are alike, each of the class's N failures falls on a given
asset with the chance p = expected / N. That asset's count is then binomial, and its p-value is

    P(X >= failures),  X ~ Binomial(N, p).

Given N, this holds whatever the seasons and the storms did to the class as a whole. The p-values
are held to a false discovery rate by the step-up rule of Benjamini and Hochberg (1995).
"""

import numpy as np
import pandas as pd
from scipy import special

from outagestats.common.quantities import Floats, Mask

FALSE_DISCOVERY_RATE = 0.1


def find_repeat_offenders(counts: pd.DataFrame, inventoried_assets: float) -> pd.DataFrame:
    """Add `p_value` and `is_repeat_offender` to the rows of the assets that have failed.

    Args:
        counts: Each asset's `separate_failures`, `class_failures` and `expected_failures`.
        inventoried_assets: All that were tested. Those that never failed have a p-value of 1.
    """
    failures, of_class = (
        counts[name].to_numpy() for name in ("separate_failures", "class_failures")
    )
    chance = np.minimum(counts["expected_failures"].to_numpy(float) / of_class, 1)
    p_values = np.asarray(special.bdtrc(failures - 1, of_class, chance), float)
    is_discovery = discoveries(p_values, max(inventoried_assets, len(counts)))
    return counts.assign(p_value=p_values, is_repeat_offender=is_discovery & (failures > 1))


def discoveries(p_values: Floats, tests: float) -> Mask:
    """Flag the p-values that the rule rejects, out of `tests` of which the others are 1."""
    ordered = np.sort(p_values)
    is_small = ordered <= FALSE_DISCOVERY_RATE * np.arange(1, len(ordered) + 1) / max(tests, 1)
    return np.asarray(p_values <= ordered[is_small].max(initial=-1))
