"""What maintenance acts on: the sections of modelled feeders, and other feeders' logged rates."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from outagestats.common.quantities import Floats
from outagestats.network.calibration import MEASURES
from outagestats.network.forest import NONE, Positions
from outagestats.network.model import Network, connect, tables_of
from outagestats.planning.indices import PlanIndices

_PART = ["feeder", "equipment_class", "section", "failures_per_year"]
_AMOUNTS = ["failures_per_year", *MEASURES]


@dataclass(frozen=True)
class Change:
    """What one task changes in the system.

    Attributes:
        parts, shares: Positions in `MaintainedSystem.parts`, and the share of each one's failures
            that goes.
        extent: The share of each part that the task takes up, and no other can.
        recloser, operating_gain: A section whose device sticks less, and by how much.
    """

    feeder: str
    parts: Positions
    shares: Floats
    extent: float
    recloser: int = NONE
    operating_gain: float = 0


@dataclass(frozen=True)
class MaintainedSystem:
    """Every feeder, each either in the model or else in `logged`.

    Attributes:
        logged: As marts.predicted_by_class, with a `section` for a recloser that is known apart.
        sizes: `kva` and `customers` of the feeders of `logged`.
        evaluate: Evaluates a model.
    """

    network: Network | None
    logged: pd.DataFrame
    sizes: pd.DataFrame
    evaluate: Callable[[Network], PlanIndices]
    ens_usd_per_kwh: float

    @cached_property
    def parts(self) -> pd.DataFrame:
        """The things that can fail: the model's sections, in order, then the rows of `logged`."""
        tables = [self.network.sections] if self.network else []
        return pd.concat([rows[_PART] for rows in (*tables, self.logged)], ignore_index=True)

    def model_of(self, feeder: str) -> Network | None:
        """Return the whole model if the feeder is in it, and else None."""
        is_in = self.network and (self.network.sections["feeder"] == feeder).any()
        return self.network if is_in else None

    def indices(self) -> PlanIndices:
        """Return the indices of the modelled and the logged feeders together."""
        sums = self.logged.groupby("feeder")[MEASURES].sum(min_count=1).join(self.sizes)
        feeders = sums.assign(average_kw=np.nan, ens_usd=sums["ens_kwh"] * self.ens_usd_per_kwh)
        if not self.network:
            return PlanIndices.of_parts(feeders, feeders)
        model = self.evaluate(self.network)
        if feeders.empty:
            return model
        parts = pd.concat([model.system.to_frame().T, feeders])
        return PlanIndices.of_parts(pd.concat([model.feeders, feeders]).sort_index(), parts)

    def after(self, changes: Iterable[Change]) -> "MaintainedSystem":
        """Return the system after these changes."""
        removed, gains = np.zeros((2, len(self.parts) + 1))
        for change in changes:
            removed[change.parts] += change.shares
            gains[change.recloser] += change.operating_gain
        kept, network = np.maximum(1 - removed[:-1], 0), self.network
        count = len(network.sections) if network else 0
        if network:
            sections = network.sections
            sticking = (sections["device_failure_probability"] - gains[:count]).clip(lower=0)
            sections = sections.assign(
                failures_per_year=sections["failures_per_year"] * kept[:count],
                rate_from=sections["rate_from"].mask(kept[:count] < 1, "model"),
                device_failure_probability=sticking,
            )
            network = replace(network, sections=sections)
        logged = self.logged.assign(**self.logged[_AMOUNTS].mul(kept[count:], axis=0))
        return replace(self, network=network, logged=logged)

    def only(self, feeder: str) -> "MaintainedSystem":
        """Return one feeder alone. A tie to another becomes a supply from outside."""
        if network := self.model_of(feeder):
            sections, load_points, ties = tables_of(network).values()
            sections = sections[sections["feeder"] == feeder]
            load_points = load_points[load_points["feeder"] == feeder]
            network = connect(sections, load_points, ties)
        return replace(self, network=network, logged=self.logged[self.logged["feeder"] == feeder])

    def with_modelled_recloser(
        self, section: str, rate: float, repair_h: float
    ) -> "MaintainedSystem":
        """Give a modelled recloser its own yearly rate. One on a line gets a section to hold it."""
        assert self.network
        sections, load_points, ties = tables_of(self.network).values()
        is_it = sections["section"] == section
        own = sections[is_it].assign(failures_per_year=rate, rate_from="model")
        if own["equipment_class"].iloc[0] == "recloser":
            sections = sections[~is_it]
            own = own.fillna({"repair_h": repair_h})
        else:
            own = own[["feeder", "failures_per_year", "rate_from"]].assign(
                section=recloser_section(section),
                from_node=own["to_node"],
                to_node=recloser_section(section),
                equipment_class="recloser",
                repair_h=repair_h,
                repair_from="model",
            )
        sections = pd.concat([sections, own], ignore_index=True)
        return replace(self, network=connect(sections, load_points, ties))

    def with_logged_recloser(
        self, feeder: str, name: str, rate: float, unit_rate: float
    ) -> "MaintainedSystem":
        """Give a recloser its own yearly rate, in place of the `unit_rate` of its feeder's."""
        logged = self.logged.copy()
        of_class = (logged["feeder"] == feeder) & (logged["equipment_class"] == "recloser")
        # The first is the class's own row, or one like it once all of that has been taken apart.
        like = logged[of_class & (logged["failures_per_year"] > 0)][:1]
        per_failure = like[_AMOUNTS].div(like["failures_per_year"], axis=0)
        pooled = of_class & logged["section"].isna()
        taken = per_failure.to_numpy() * unit_rate
        logged.loc[pooled, _AMOUNTS] = (logged.loc[pooled, _AMOUNTS] - taken).clip(lower=0)
        own = like.assign(section=recloser_section(name), **per_failure * rate)
        return replace(self, logged=pd.concat([logged, own], ignore_index=True))


def recloser_section(recloser: str) -> str:
    """Name the section that holds a recloser's own failures."""
    return f"{recloser}/recloser"
