"""Sums what every fault does to every load point, by load point or by section.

docs/network.md states the rules. For one load point, the textbook sums over the sections are

    interruptions [1/year] = sum(rate [1/year] * chance that the fault interrupts it)
    outage time [h/year] = sum(rate [1/year] * expected time without supply [h])

The textbook methods (minimal cut sets, zone-branch matrices) take quadratic time. Here no pair of a
fault and a load point is ever listed. A fault reaches the load points below its zone directly, and
the others by climbing the tree. Each device that it passes multiplies its rate by the chance of
passing, and shortens it if that device is the quickest to open so far.

The tests hold the results to the figures published for the Roy Billinton Test System: bus 2 by
Allan et al. (1991), and bus 6 by Billinton and Jonnavithula (1996).
"""

from typing import Generic, NamedTuple, TypeVar

import numpy as np

from outagestats.common.quantities import Floats, Mask
from outagestats.compliance.limits import exceeds
from outagestats.network.forest import NONE, Forest, padded, sum_by
from outagestats.network.model import Network
from outagestats.network.transfers import distinct_pairs, find_transfers
from outagestats.network.zones import Zones
from outagestats.settings import Prediction

# Differences of sums leave errors below this, which must not pass for a very rare outage.
_DECIMALS = 12
Part = TypeVar("Part")


class Outages(NamedTuple, Generic[Part]):
    """Yearly numbers of interruptions, and their hours.

    Attributes:
        sustained, momentary: Interruptions.
        hours: Of the sustained ones.
        long: The sustained ones that last `celid_h` or more.
        repair_hours: The part of `hours` from outages that end with a repair, not with switching.
    """

    sustained: Part
    hours: Part
    momentary: Part
    long: Part
    repair_hours: Part


class Engine:
    """Evaluates a network whose every section has its rate and repair time."""

    def __init__(self, network: Network, settings: Prediction, momentary_minutes: float) -> None:
        self.network, self.settings, self.momentary_minutes = network, settings, momentary_minutes
        self.zones = zones = Zones(network)
        sections = network.sections
        self._rate = sections["failures_per_year"].to_numpy(float)
        self._temporary_rate = sections["temporary_per_year"].to_numpy(float)

        # Faults of one zone and repair time are of one kind: they have the same effect.
        section_repair_h = sections["repair_h"].fillna(0).to_numpy(float)
        self._zone, repair_h, self._kind = distinct_pairs(zones.of_section, section_repair_h)
        self._repaired = self._outages(repair_h, is_repair=True)
        self._switched = self._outages(zones.switching_h)
        # Where a climbing fault is first cut short, and where one that a device cut is cut again.
        self._cut, self._reaches_cut = zones.first_quicker(self._zone, repair_h)
        next_cut, self._reaches_next = zones.first_quicker(np.arange(len(zones)), zones.switching_h)
        self._cuts = Forest(next_cut)

        self._transfers = transfers = find_transfers(zones, network.ties, self._zone, repair_h)
        change = self._outages(transfers.time_h) - self._repaired[:, transfers.fault]
        self._transfer_change = transfers.probability * change

        blows = (zones.device == "fuse").to_numpy(bool) & (settings.fuse_scheme == "clearing")
        clears = blows | zones.device.isin(["breaker", "recloser"]).to_numpy()
        self._temporary_zone = zones.forest.nearest(clears)[zones.of_section]
        self._temporary = self._outages(blows * zones.switching_h)

    def by_load_point(self) -> Outages[Floats]:
        """Return the yearly outages of each load point, from all faults."""
        zones, transfers, size = self.zones, self._transfers, len(self.zones)
        rate = sum_by(self._kind, self._rate, len(self._zone))
        own = sum_by(self._zone, rate * self._repaired, size)

        first_cut = rate * self._reaches_cut
        cut = self._cuts.sum_up(sum_by(self._cut, first_cut, size), self._reaches_next)
        shortening = (
            cut * self._switched
            - sum_by(self._cut, first_cut * self._repaired, size)
            - sum_by(self._cuts.parent, cut * self._reaches_next * self._switched, size)
        )
        escaping = zones.passing * zones.forest.sum_up(own + shortening, zones.passing)

        # What escapes a zone hits everything below its parent, but for that zone's own subtree.
        starting_here = (
            own
            + sum_by(zones.forest.parent, escaping, size)
            - escaping
            + sum_by(transfers.behind, rate[transfers.fault] * self._transfer_change, size)
            + sum_by(self._temporary_zone, self._temporary_rate, size) * self._temporary
        )
        return _without_noise(padded(zones.forest.sum_down(starting_here))[:, zones.of_load_point])

    def by_section(self, weights: Floats) -> Outages[Floats]:
        """Return the yearly outages that each section's faults cause.

        They are summed over the load points, each times its weight, such as its kVA.
        """
        zones, transfers = self.zones, self._transfers
        parent = zones.forest.parent
        below = zones.forest.sum_up(sum_by(zones.of_load_point, weights, len(zones)))
        beside = np.where(parent == NONE, 0, below[parent] - below)
        # The weight that a fault is expected to reach by climbing from each zone.
        above = padded(zones.forest.sum_down(zones.passing * beside, zones.passing))
        until_next_cut = above[:-1] - self._reaches_next * above[self._cuts.parent]
        from_cut = padded(self._cuts.sum_down(until_next_cut * self._switched, self._reaches_next))

        until_cut = above[self._zone] - self._reaches_cut * above[self._cut]
        transferred = below[transfers.behind] * self._transfer_change
        per_fault = (
            (below[self._zone] + until_cut) * self._repaired
            + self._reaches_cut * from_cut[:, self._cut]
            + sum_by(transfers.fault, transferred, len(self._zone))
        )
        per_temporary_fault = (below * self._temporary)[:, self._temporary_zone]
        permanent = self._rate * per_fault[:, self._kind]
        return _without_noise(permanent + self._temporary_rate * per_temporary_fault)

    def _outages(self, duration_h: Floats, *, is_repair: bool = False) -> Floats:
        """Return one outage of each duration, as the rows of Outages."""
        sustained = is_sustained(duration_h, self.momentary_minutes)
        hours = sustained * duration_h
        long = sustained & (duration_h >= self.settings.celid_h)
        return np.array(Outages(sustained, hours, ~sustained, long, hours * is_repair), dtype=float)


def is_sustained(duration_h: Floats, momentary_minutes: float) -> Mask:
    """Tell whether each outage lasts longer than the momentary threshold."""
    # 0.05 h is 3 minutes, whatever floating point makes of the two.
    return exceeds(duration_h * 60, momentary_minutes)


def _without_noise(amounts: Floats) -> Outages[Floats]:
    return Outages(*np.where(amounts < 10.0**-_DECIMALS, 0, amounts))
