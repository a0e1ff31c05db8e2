"""The indices of a plan: those of its feeders, and the cost of the energy not supplied (ENS).

The cost [USD/year] is the sum of each load point's ENS [kWh/year] times the price of its customer
type [USD/kWh]. The shipped prices, of 2011, are those of Zaruma and Blacio (2012).
"""

from dataclasses import dataclass

import pandas as pd

from outagestats.compliance.limits import exceeds
from outagestats.network.calibration import MEASURES
from outagestats.network.engine import Engine
from outagestats.network.indices import ADDITIVE, SIZES, Indices
from outagestats.settings import Prices

_COLUMNS = [*SIZES, *MEASURES, "ens_usd"]


@dataclass(frozen=True)
class PlanIndices:
    """The sizes, MEASURES and `ens_usd` of each feeder, and of all together."""

    feeders: pd.DataFrame
    system: pd.Series

    @classmethod
    def of_model(cls, engine: Engine, prices: Prices) -> "PlanIndices":
        """Evaluate a network model."""
        indices = Indices(engine)
        load_points = indices.load_points()
        price_names = ens_price_names(engine.network.load_points)
        usd = load_points["ens_kwh"] * price_names.map(lambda name: getattr(prices, name).usd)
        usd_by_feeder = usd.groupby(load_points["feeder"]).sum(min_count=1)
        feeders = indices.feeders.assign(ens_usd=usd_by_feeder)
        system = pd.Series({**indices.system, "ens_usd": usd.sum(min_count=1)})
        return cls(feeders[_COLUMNS], system[_COLUMNS])

    @classmethod
    def of_parts(cls, feeders: pd.DataFrame, parts: pd.DataFrame) -> "PlanIndices":
        """Add up `parts` to the system. An index is the mean of those that have it, by size."""
        system = parts[_COLUMNS].sum(min_count=1)
        for name in MEASURES:
            size, _, is_mean = ADDITIVE[name]
            if is_mean:
                weights = parts[size].where(parts[name].notna())
                system[name] = (parts[name] * weights / weights.sum()).sum(min_count=1)
        return cls(feeders[_COLUMNS], system)

    def rows(self) -> pd.DataFrame:
        """Return the system's indices, and then each feeder's, as one table."""
        feeders = self.feeders.reset_index(names="scope_id").assign(scope="feeder")
        system = self.system.to_frame().T.assign(scope="system", scope_id="system")
        return pd.concat([system, feeders], ignore_index=True)[["scope", "scope_id", *MEASURES]]


def ens_price_names(load_points: pd.DataFrame) -> pd.Series:
    """Return the name of the setting that prices each load point's energy."""
    return "ens_" + load_points["customer_type"].astype("str").fillna("mean")


def find_worse(before: PlanIndices, after: PlanIndices) -> pd.DataFrame:
    """List each index of each feeder that rises."""
    sides = {"before": before, "after": after}
    both = pd.DataFrame({name: side.feeders[MEASURES].stack() for name, side in sides.items()})
    rows = both[exceeds(both["after"].to_numpy(), both["before"].to_numpy())]
    return rows.rename_axis(["feeder", "metric"]).reset_index()
