"""How a network stands: its feeders' indices, and what their unsupplied energy costs."""

from dataclasses import dataclass

import pandas as pd

from outagestats.compliance.limits import exceeds
from outagestats.network.calibration import MEASURES
from outagestats.network.engine import Engine
from outagestats.network.indices import ADDITIVE, SIZES, Indices
from outagestats.settings import Prices

_COLUMNS = [*SIZES, *MEASURES, "ens_usd"]


@dataclass(frozen=True)
class Standing:
    """Sizes, MEASURES and `ens_usd`: of each feeder, and of all together."""

    feeders: pd.DataFrame
    system: pd.Series

    @classmethod
    def of_model(cls, engine: Engine, prices: Prices) -> "Standing":
        indices = Indices(engine)
        loads = indices.loads()
        price_names = ens_price_names(engine.network.loads)
        usd = loads["ens_kwh"] * price_names.map(lambda name: getattr(prices, name).usd)
        feeders = indices.feeders.assign(ens_usd=usd.groupby(loads["feeder"]).sum(min_count=1))
        system = pd.Series({**indices.system, "ens_usd": usd.sum(min_count=1)})
        return cls(feeders[_COLUMNS], system[_COLUMNS])

    @classmethod
    def of_parts(cls, feeders: pd.DataFrame, parts: pd.DataFrame) -> "Standing":
        """`parts` add up to the system. An index is of those that have it, weighted by size."""
        system = parts[_COLUMNS].sum(min_count=1)
        for name in MEASURES:
            size, _, is_mean = ADDITIVE[name]
            if is_mean:
                weights = parts[size].where(parts[name].notna())
                system[name] = (parts[name] * weights / weights.sum()).sum(min_count=1)
        return cls(feeders[_COLUMNS], system)

    def rows(self) -> pd.DataFrame:
        feeders = self.feeders.reset_index(names="scope_id").assign(scope="feeder")
        system = self.system.to_frame().T.assign(scope="system", scope_id="system")
        return pd.concat([system, feeders], ignore_index=True)[["scope", "scope_id", *MEASURES]]


def ens_price_names(loads: pd.DataFrame) -> pd.Series:
    """The setting that prices each load's energy."""
    return "ens_" + loads["customer_type"].astype("str").fillna("mean")


def find_worse(before: Standing, after: Standing) -> pd.DataFrame:
    """Each index of each feeder that rises."""
    sides = {"before": before, "after": after}
    both = pd.DataFrame({name: side.feeders[MEASURES].stack() for name, side in sides.items()})
    rows = both[exceeds(both["after"].to_numpy(), both["before"].to_numpy())]
    return rows.rename_axis(["feeder", "metric"]).reset_index()
