"""Divides a network into zones: the parts that no device divides. They form trees too."""

import numpy as np

from outagestats.common.categories import PROTECTIVE_DEVICES
from outagestats.common.quantities import Floats
from outagestats.network.forest import NONE, Forest, Positions, padded
from outagestats.network.model import Network


class Zones:
    """A network's zones. Each starts at a device, as a feeder's first section always has one.

    Attributes:
        top: The first section of each zone.
        of_section, of_load_point: The zone of each; NONE for a load point at a source.
        protector: The zone whose top device clears each zone's faults, unless it sticks.
        switching_h: How long the top device takes to open.
        passing: The probability that a fault gets past the top device: 1 for a switch, that of
            sticking for a protective device, and 0 at the head of a feeder.
    """

    def __init__(self, network: Network) -> None:
        sections, parent = network.sections, network.forest.parent
        is_top = sections["device"].notna().to_numpy() | (parent == NONE)
        self.top = np.flatnonzero(is_top)
        self.of_section = (np.cumsum(is_top) - 1)[network.forest.nearest(is_top)]
        self.of_load_point = self.at(network.load_points["end"].to_numpy())
        self.forest = Forest(self.at(parent[self.top]))
        tops = sections[["device", "switching_h", "device_failure_probability"]].iloc[self.top]
        self.device = tops["device"]
        self.switching_h: Floats = tops["switching_h"].to_numpy(float)
        is_protective = self.device.isin(PROTECTIVE_DEVICES).to_numpy()
        self.protector = self.forest.nearest(is_protective)
        stays_closed = np.where(is_protective, tops["device_failure_probability"], 1.0)
        self.passing: Floats = (self.forest.parent != NONE) * stays_closed
        # For each of the forest's jumps: the least time and the passing of the devices jumped.
        self._steps = []
        least_h, passing = padded(self.switching_h, np.inf), padded(self.passing)
        for jump in self.forest.jumps:
            self._steps.append((jump, least_h, passing))
            least_h, passing = np.minimum(least_h, least_h[jump]), passing * passing[jump]

    def __len__(self) -> int:
        return len(self.top)

    def at(self, sections: Positions) -> Positions:
        """Return the zones of these sections, and NONE for NONE."""
        return np.where(sections == NONE, NONE, self.of_section[sections])

    def first_quicker(self, start: Positions, than_h: Floats) -> tuple[Positions, Floats]:
        """Find the first zone at or above `start` whose device opens in under `than_h`.

        Returns that zone or NONE, and the probability that a fault in `start` reaches its device.
        """
        zone, reaching = start, np.ones(len(start))
        for jump, least_h, passing in reversed(self._steps):
            moves = least_h[zone] >= than_h
            reaching = np.where(moves, reaching * passing[zone], reaching)
            zone = np.where(moves, jump[zone], zone)
        return zone, reaching

    def climb(self, start: Positions, devices: Positions) -> tuple[Floats, Floats]:
        """Return the least time, and the chance of passing all, of `devices` from `start` up."""
        zone, quickest_h, through = start, np.full(len(start), np.inf), np.ones(len(start))
        for level, (jump, least_h, passing) in enumerate(self._steps):
            moves = (devices >> level) & 1 == 1
            quickest_h = np.where(moves, np.minimum(quickest_h, least_h[zone]), quickest_h)
            through = np.where(moves, through * passing[zone], through)
            zone = np.where(moves, jump[zone], zone)
        return quickest_h, through
