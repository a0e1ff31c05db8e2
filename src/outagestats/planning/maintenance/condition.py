"""Turns a recloser's inspection into its failure rate, after Chancusig and Culqui (2022)."""

import numpy as np
import pandas as pd
from scipy.special import exprel

from outagestats.settings import Maintenance


def condition_scores(sheets: pd.DataFrame) -> pd.Series:
    """Return each component's weighted mean of its scored criteria: 0 is worn out, and 1 new."""
    scored = sheets[sheets["score"].notna() & (sheets["weight"] > 0)]
    by_component = scored.assign(points=scored["weight"] * scored["score"]).groupby("component")
    return by_component["points"].sum() / by_component["weight"].sum()


def wear_of(score: float, scale: Maintenance) -> float:
    """Return the wear: 0 at the best score or above, and 1 at the worst or below."""
    return float(np.clip((scale.score_best - score) / (scale.score_best - scale.score_worst), 0, 1))


def failure_rate(wear: float, scale: Maintenance) -> float:
    """Return the failures a year, on the exponential through the rates at a wear of 0, 0.5 and 1.

    It is A exp(B wear) + rate_best - A, written so that it holds for a straight line too.
    """
    first_half = scale.rate_middle - scale.rate_best
    growth = np.log((scale.rate_worst - scale.rate_middle) / first_half)
    rise = first_half * 2 * wear * exprel(2 * wear * growth) / exprel(growth)
    return float(scale.rate_best + rise)
