"""What `plan devices` is asked, and the refusal of what cannot be done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from outagestats.common.categories import JUDGED_METRICS, NEW_DEVICES, PLANNED_METRICS
from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Mask
from outagestats.network.indices import ADDITIVE
from outagestats.network.model import Network
from outagestats.planning.context import check_amount
from outagestats.planning.devices.frontier import MOST_ON_A_FEEDER
from outagestats.planning.devices.order import Order
from outagestats.planning.investment import device_price_usd
from outagestats.prediction.evaluate import find_name
from outagestats.settings import Settings

# Of each kind with no count, where the search must try the kinds' every mix.
MOST_IN_A_MIX = 20


@dataclass(frozen=True)
class DeviceRequest:
    """The arguments of `plan_devices`."""

    add: Mapping[str, int | None]
    metric: str | None
    budget_usd: float | None
    feeder: str | None
    within_limits: bool
    limits: Mapping[str, float]
    exclude: Sequence[str]
    switching_h: float
    time_limit_s: float

    def __post_init__(self) -> None:
        amounts = {"--budget": self.budget_usd, "--switching-h": self.switching_h}
        amounts |= {"--time-limit": self.time_limit_s, **self.limits, **self.add}
        for name, amount in amounts.items():
            check_amount(name, amount)
        for given, known in (
            (self.add, NEW_DEVICES),
            (self.limits, JUDGED_METRICS),
            ([self.metric] if self.metric else [], PLANNED_METRICS),
        ):
            if unknown := [name for name in given if name not in known]:
                raise OutagestatsError(
                    f"'{unknown[0]}'", "is not known here.", f"Use one of: {', '.join(known)}."
                )
        has_counts = self.add and None not in self.add.values()
        if not self.within_limits and not (self.metric and (has_counts or not self.is_exact)):
            raise OutagestatsError(
                "plan devices",
                "needs to know what to aim for.",
                "Give --minimise METRIC with --add KIND:N or --budget USD; or --within-limits.",
            )

    @property
    def is_exact(self) -> bool:
        return self.budget_usd is None and not self.within_limits

    def free_sections(self, network: Network, feeder: str | None) -> Mask:
        sections = network.sections
        is_free = np.array(sections["device"].isna())
        if feeder is not None:
            is_free &= (sections["feeder"] == feeder).to_numpy()
        names = sections["section"]
        for name in self.exclude:
            is_free[_matching(names, name)] = False
        return is_free

    def order(self, free_by_feeder: Sequence[int], settings: Settings) -> Order:
        """Refuses more devices than there is room for, and a budget that buys none."""
        # A switch prevents no interruption. Fuses are cheap, but few can be coordinated in series.
        is_of_time = self.within_limits or ADDITIVE[str(self.metric)][1] == "hours"
        counts = self.add or dict.fromkeys(["recloser", "switch"][: 1 + is_of_time])
        prices_usd = {kind: device_price_usd(kind, settings) for kind in counts}
        kinds = tuple(sorted(counts, key=lambda kind: (-prices_usd[kind], kind)))
        budget_usd = np.inf if self.budget_usd is None else self.budget_usd
        _refuse_if_no_room(
            sum(filter(None, counts.values())) if self.is_exact else 1, free_by_feeder
        )
        if budget_usd < prices_usd[kinds[-1]]:
            raise OutagestatsError(
                f"--budget {budget_usd:g}",
                f"buys no device: the cheapest costs USD {prices_usd[kinds[-1]]:,.2f}.",
                "Raise the budget, ask for another kind with --add, or set your own [prices].",
            )
        most = (
            min(
                self.cap(kind, len(kinds)),
                sum(free_by_feeder),
                budget_usd / prices_usd[kind] + 1e-9,
            )
            for kind in kinds
        )
        prices = tuple(prices_usd[kind] for kind in kinds)
        return Order(kinds, tuple(map(int, most)), prices, budget_usd, self.is_exact)

    def cap(self, kind: str, kinds: int) -> int:
        if (count := self.add.get(kind)) is not None:
            return count
        return MOST_IN_A_MIX if kinds > 1 or self.within_limits else MOST_ON_A_FEEDER


def _matching(names: pd.Series, wanted: str) -> Mask:
    """A name that ends in * stands for all that begin with it, and commas part several."""
    is_match = names == wanted
    if "," in wanted and not is_match.any():
        return np.asarray(np.any([_matching(names, n.strip()) for n in wanted.split(",")], axis=0))
    if wanted.endswith("*") and not is_match.any():
        is_match = names.str.startswith(wanted[:-1])
    if not is_match.any():
        find_name(names, wanted)
    return is_match.to_numpy(bool)


def _refuse_if_no_room(wanted: int, free_by_feeder: Sequence[int]) -> None:
    free, place = sum(free_by_feeder), f"--add {wanted}"
    if not free:
        raise OutagestatsError(
            "plan devices",
            "has nowhere to put one: every section has a device, or is ruled out.",
            "Rule fewer out, or split a section in two.",
        )
    if wanted > free:
        raise OutagestatsError(
            place,
            f"asks for more devices than the {free:,} section(s) that have none and are not "
            "ruled out.",
            f"Ask for {free:,} or fewer.",
        )
    if wanted > (room := sum(min(count, MOST_ON_A_FEEDER) for count in free_by_feeder)):
        raise OutagestatsError(
            place,
            f"asks for more than the search can place, which is {MOST_ON_A_FEEDER} on a feeder.",
            f"Ask for {room:,} or fewer.",
        )
