"""Works out whether an investment pays. Money is in constant USD, at the end of each year."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from outagestats.settings import Planning


class Appraisal(NamedTuple):
    """The figures that tell whether an investment pays. One that is unknown or undefined is NaN.

    Attributes:
        benefit_cost_ratio: The first year's benefit over the investment.
        payback_years: Without discounting.
        break_even_usd: The investment at which the net present value is 0.
    """

    investment_usd: float
    benefit_usd: float
    benefit_cost_ratio: float
    npv_usd: float
    irr: float
    payback_years: float
    break_even_usd: float


def appraise(investment_usd: float, benefit_usd: float, settings: Planning) -> Appraisal:
    """Appraise an investment made now, with the same benefit in each year of its life.

    net benefit [USD/year] = benefit - upkeep_share * investment
    annuity [years] = the sum of 1 / (1 + discount_rate) ** n, for n from 1 to life_years
    net present value [USD] = net benefit * annuity - investment
    payback [years] = investment / net benefit
    """
    net_usd = benefit_usd - settings.upkeep_share * investment_usd
    years = _annuity(1 / (1 + settings.discount_rate), settings.life_years)
    payback_years = investment_usd / net_usd if net_usd > 0 else np.nan
    return Appraisal(
        investment_usd,
        benefit_usd,
        benefit_usd / investment_usd if investment_usd > 0 else np.nan,
        net_usd * years - investment_usd,
        _rate_of_return(payback_years, settings.life_years),
        payback_years,
        benefit_usd * years / (1 + settings.upkeep_share * years),
    )


def _annuity(discount_factor: float, life_years: int) -> float:
    return float(np.sum(discount_factor ** np.arange(1, life_years + 1)))


def _rate_of_return(payback_years: float, life_years: int) -> float:
    """Return the discount rate at which the life's benefits are worth just the investment."""
    if not payback_years > 0:
        return np.nan
    highest = 1 + payback_years ** (1 / life_years)
    factor = brentq(lambda f: _annuity(f, life_years) - payback_years, 0, highest, xtol=1e-300)
    return float(1 / factor - 1)
