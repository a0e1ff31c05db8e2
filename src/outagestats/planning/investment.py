"""Works out what an alternative network costs, as far as its tables show.

The shipped prices of installed devices, of 2012, are those of Zaruma and Blacio (2012).
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from outagestats.language import Assumption, Message
from outagestats.network.model import Network
from outagestats.network.warnings import name_few
from outagestats.settings import Settings

PRICE_NAMES = {"recloser": "recloser", "switch": "switch", "fuse": "fuse_per_phase"}
_SHAPE = ["feeder", "from_node", "to_node", "length_km", "equipment_class"]
_FAULTS = ["failures_per_year", "repair_h", "temporary_per_year"]
_OPERATION = ["switching_h", "device_failure_probability"]
_TIE = ["node_a", "node_b", "switching_h", "success_probability"]


def device_price_usd(kind: str, settings: Settings) -> float:
    """Return the installed price of one device. A fuse is priced for all its phases."""
    phases = settings.planning.fuse_phases if kind == "fuse" else 1
    return float(getattr(settings.prices, PRICE_NAMES[kind]).usd * phases)


def price_changes(
    name: str, base: Network, other: Network, settings: Settings
) -> tuple[float, Assumption]:
    """Price the devices that an alternative adds or moves, and say what was counted.

    Only devices have a price, so any other change leaves the investment unknown (NaN).
    """
    old, new = (network.sections.set_index("section") for network in (base, other))
    swapped = _differing(old, new, ["device"])
    added, removed = (Counter(rows["device"].reindex(swapped).dropna()) for rows in (new, old))
    kept = new["device"].dropna().index.difference(swapped)
    old_loads, new_loads = (network.load_points.set_index("load") for network in (base, other))
    unpriced = [
        *_differing(old, new, [*_SHAPE, *_FAULTS]),
        *_differing(old.loc[kept], new.loc[kept], _OPERATION),
        *swapped[~new["device"].reindex(swapped).fillna("switch").isin(PRICE_NAMES)],
        *_differing(base.ties.set_index("tie"), other.ties.set_index("tie"), _TIE),
        *_differing(old_loads, new_loads, ["node"]),
    ]
    if names := name_few(pd.Series(unpriced)):
        message = Message(
            "The investment in '{plan}' is unknown, as it changes more than devices with a price: "
            "{names}. Give it with --investment.",
            plan=name,
            names=names,
        )
        return np.nan, Assumption("plan_investment", True, message)
    moved = min(added["recloser"], removed["recloser"])
    added["recloser"] -= moved
    usd = sum(count * device_price_usd(kind, settings) for kind, count in added.items())
    usd += moved * settings.prices.recloser_move.usd
    message = Message(
        "'{plan}' is priced as {new:,} {new:new recloser|new reclosers}, {moved:,} moved, "
        "{switches:,} {switches:switch|switches} and {fuses:,} {fuses:fuse|fuses}.",
        plan=name,
        new=added["recloser"],
        moved=moved,
        switches=added["switch"],
        fuses=added["fuse"],
    )
    return usd, Assumption("plan_investment", False, message)


def find_unfair_comparisons(name: str, base: Network, other: Network) -> Iterator[Assumption]:
    """Warn of differences from the base that only look like a benefit or a harm."""
    old_kw, new_kw = (network.load_points["average_kw"].sum() for network in (base, other))
    if not np.isclose(old_kw, new_kw, rtol=1e-6):
        message = Message(
            "'{plan}' serves {new_kw:,.1f} kW and the base {old_kw:,.1f} kW, so part of the "
            "change in ENS, and of the benefit, is a change of load.",
            plan=name,
            new_kw=new_kw,
            old_kw=old_kw,
        )
        yield Assumption("plan_load", True, message)
    both = base.sections.merge(other.sections, on="section", suffixes=("_was", ""))
    is_logged = (both[["rate_from", "repair_from"]] == "log").any(axis=1)
    if moved := name_few(both["section"][is_logged & (both["feeder"] != both["feeder_was"])]):
        message = Message(
            "In '{plan}', sections that change feeder take the other feeder's rates from the log: "
            "{names}. To keep their own, give failures_per_year and repair_h.",
            plan=name,
            names=moved,
        )
        yield Assumption("plan_rates", True, message)


def _differing(old: pd.DataFrame, new: pd.DataFrame, columns: list[str]) -> pd.Index:
    """Return the ids of the rows that differ in these columns, or that only one table has."""
    was, now = old[columns].align(new[columns])
    is_same = ((was == now) | (was.isna() & now.isna())).all(axis=1)
    return was.index[~is_same]
