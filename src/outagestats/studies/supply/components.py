"""What is known of each component, and of the weather."""

from dataclasses import dataclass

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR, Floats
from outagestats.studies.formulas import steady_unavailability


@dataclass(frozen=True)
class Components:
    """The figures of all components, as arrays whose last axis is the component.

    Rates and repair times may have an axis of Monte Carlo draws before that one.

    Attributes:
        failures_per_year, repair_h: NaN where not known. The rate is that of all weathers.
        given_unavailability: For a component known only by that, else NaN.
        maintenance_per_year, maintenance_h: 0 with no maintenance.
        adverse_share: Of its failures, those in adverse weather.
    """

    failures_per_year: Floats
    repair_h: Floats
    given_unavailability: Floats
    maintenance_per_year: Floats
    maintenance_h: Floats
    adverse_share: Floats

    @property
    def can_be_out(self) -> frozenset[int]:
        """The numbers of the components that can fail, or that have maintenance."""
        never_fails = (self.failures_per_year == 0) | (self.given_unavailability == 0)
        return frozenset(np.flatnonzero(~never_fails | (self.maintenance_per_year > 0)).tolist())

    def unavailability(self, *, is_linear: bool) -> Floats:
        """Return each component's share of time down.

        If linear it is λ r / 8760, with λ per calendar year and r in hours. Otherwise it is
        λ / (λ + μ), with λ per year in service and μ = 8760 / r.
        """
        linear = self.failures_per_year * self.repair_h / HOURS_PER_YEAR
        own = linear if is_linear else steady_unavailability(self.failures_per_year, self.repair_h)
        return np.where(np.isnan(self.given_unavailability), own, self.given_unavailability)


@dataclass(frozen=True)
class Weather:
    """The mean hours of a spell of normal weather, N, and of adverse weather, S."""

    normal_h: float
    adverse_h: float
    repairs_in_adverse: bool

    @property
    def adverse_time_share(self) -> float:
        """The share of time in adverse weather, S / (N + S)."""
        return self.adverse_h / (self.normal_h + self.adverse_h)

    def yearly_rate(self, normal_per_year: float, adverse_per_year: float) -> float:
        """Return failures per year, (N λ + S λ') / (N + S), from those per year of each weather."""
        share = self.adverse_time_share
        return (1 - share) * normal_per_year + share * adverse_per_year
