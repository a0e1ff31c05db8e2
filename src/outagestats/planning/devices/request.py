"""What `plan devices` is asked, and the refusal of what cannot be done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from outagestats.common.categories import JUDGED_METRICS, NEW_DEVICES, PLANNED_METRICS
from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Mask
from outagestats.language import Message
from outagestats.network.indices import ADDITIVE
from outagestats.network.model import Network
from outagestats.planning.context import check_amount
from outagestats.planning.devices.allowed import AllowedDevices
from outagestats.planning.devices.feeder_search import MOST_ON_A_FEEDER
from outagestats.planning.investment import device_price_usd
from outagestats.prediction.evaluate import position_of
from outagestats.settings import Settings

# Of each kind with no count, where the search must try the kinds' every mix.
_MOST_IN_A_MIX = 20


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
                remedy = Message("Use one of: {names}.", names=known)
                raise OutagestatsError(f"'{unknown[0]}'", Message("is not known here."), remedy)
        has_counts = self.add and None not in self.add.values()
        if not self.within_limits and not (self.metric and (has_counts or not self.is_exact)):
            cause = Message("needs to know what to aim for.")
            remedy = Message(
                "Give --minimise METRIC with --add KIND:N or --budget USD; or --within-limits."
            )
            raise OutagestatsError("plan devices", cause, remedy)

    @property
    def is_exact(self) -> bool:
        """Whether the plan must have just the counts given, and not the best up to them."""
        return self.budget_usd is None and not self.within_limits

    def free_sections(self, network: Network, feeder: str | None) -> Mask:
        """Tell which sections may take a new device: those with none, and not ruled out."""
        sections = network.sections
        is_free = np.array(sections["device"].isna())
        if feeder is not None:
            is_free &= (sections["feeder"] == feeder).to_numpy()
        for name in self.exclude:
            is_free[_matching(sections["section"], name)] = False
        return is_free

    def allowed_devices(self, free_by_feeder: Sequence[int], settings: Settings) -> AllowedDevices:
        """Return what the plan may buy. Too many devices, or too small a budget, are refused."""
        # A switch prevents no interruption. Fuses are cheap, but few can be coordinated in series.
        counts_hours = self.within_limits or ADDITIVE[str(self.metric)][1] == "hours"
        counts = self.add or dict.fromkeys(["recloser", "switch"][: 1 + counts_hours])
        prices_usd = {kind: device_price_usd(kind, settings) for kind in counts}
        kinds = tuple(sorted(counts, key=lambda kind: (-prices_usd[kind], kind)))
        budget_usd = np.inf if self.budget_usd is None else self.budget_usd
        wanted = sum(filter(None, counts.values())) if self.is_exact else 1
        _refuse_if_no_room(wanted, free_by_feeder)
        if budget_usd < (least_usd := prices_usd[kinds[-1]]):
            cause = Message("buys no device: the cheapest costs USD {usd:,.2f}.", usd=least_usd)
            remedy = Message(
                "Raise the budget, ask for another kind with --add, or set your own [prices]."
            )
            raise OutagestatsError(f"--budget {budget_usd:g}", cause, remedy)
        # The margin keeps 0.3 / 0.1 from being rounded down to 2.
        affordable = {kind: budget_usd / usd + 1e-9 for kind, usd in prices_usd.items()}
        most = (min(self.most_of(k, len(kinds)), sum(free_by_feeder), affordable[k]) for k in kinds)
        prices = tuple(prices_usd[kind] for kind in kinds)
        return AllowedDevices(kinds, tuple(map(int, most)), prices, budget_usd, self.is_exact)

    def most_of(self, kind: str, kinds: int) -> int:
        """Return the most devices of one kind, in a search among that many kinds."""
        if (count := self.add.get(kind)) is not None:
            return count
        return _MOST_IN_A_MIX if kinds > 1 or self.within_limits else MOST_ON_A_FEEDER


def _matching(names: pd.Series, wanted: str) -> Mask:
    """Tell which names are wanted. A final * stands for any ending, and commas part several."""
    is_match = names == wanted
    if "," in wanted and not is_match.any():
        return np.asarray(np.any([_matching(names, n.strip()) for n in wanted.split(",")], axis=0))
    if wanted.endswith("*") and not is_match.any():
        is_match = names.str.startswith(wanted[:-1])
    if not is_match.any():
        position_of(names, wanted)
    return is_match.to_numpy(bool)


def _refuse_if_no_room(wanted: int, free_by_feeder: Sequence[int]) -> None:
    free = sum(free_by_feeder)
    room = sum(min(count, MOST_ON_A_FEEDER) for count in free_by_feeder)
    if not free:
        cause = Message("has nowhere to put one: every section has a device, or is ruled out.")
        remedy = Message("Rule fewer out, or split a section in two.")
        raise OutagestatsError("plan devices", cause, remedy)
    if wanted > free:
        cause = Message(
            "asks for more devices than the {free:,} "
            "{free:section that has none and is|sections that have none and are} not ruled out.",
            free=free,
        )
        remedy = Message("Ask for {count:,} or fewer.", count=free)
        raise OutagestatsError(f"--add {wanted}", cause, remedy)
    if wanted > room:
        cause = Message(
            "asks for more than the search can place, which is {most} on a feeder.",
            most=MOST_ON_A_FEEDER,
        )
        remedy = Message("Ask for {count:,} or fewer.", count=room)
        raise OutagestatsError(f"--add {wanted}", cause, remedy)
