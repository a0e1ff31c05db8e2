"""What new devices of one kind gain, as tables from which any set's gain can be added up.

A fault feels only the nearest new device above it, its top, and the first new device on each way
down from that top to a tie, which lets the tie pick up the part behind. So a device gains on the
faults below it what its top did not, and shields its loads from the other faults under its top,
less those that a sibling takes away. The engine measures both, a trial at a time.
"""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats, Mask
from outagestats.network.forest import NONE, Positions
from outagestats.planning.devices.circuit import Circuit
from outagestats.planning.devices.search_budget import CELLS_PER_ENGINE_CALL, Effort


class Effects:
    """Of the candidates, numbered in depth-first order. NONE is the top of all.

    A slot is a candidate with one of its possible tops.

    Attributes:
        sections: Each candidate's position in the circuit.
        past: The first candidate after each one's subtree.
        level: How many candidates lie above each.
        cells: The work that the trials took.
        is_exact: False if the effort did not allow for every trial.
    """

    def __init__(self, circuit: Circuit, kind: str, most: int, mix: Floats, effort: Effort) -> None:
        """`mix` weighs interruptions and hours. No plan will have over `most` devices."""
        tie_ends = _tie_ends_below(circuit, mix)
        is_tied = np.asarray(tie_ends.any(axis=(0, 1)))
        self.sections, trial = _candidates(circuit, is_tied, most, effort.cells)
        self._first = np.append(self.sections, 0)
        self._end = np.append(circuit.forest.spans[1][self.sections], len(circuit))
        self.past = np.searchsorted(self.sections, self._end)
        self.level = np.append(_levels(circuit, self.sections), -1)
        self._offset = np.append(0, np.cumsum(self.level[:-1] + 1))
        device, top = self._pairs()

        # Under a top within a ring, the ring's tie may serve where it otherwise would not.
        in_ring = np.zeros(len(device), bool)
        for here, there in chain(tie_ends, tie_ends[:, ::-1]):
            if here.any() and there.any():
                is_on_leg = np.append((here & ~there)[self.sections], False)
                in_ring |= is_on_leg[device] & is_on_leg[top]
        singles = int(trial.max()) + 1
        affords_rings = (singles + in_ring.sum()) * len(circuit) <= effort.cells
        self.is_exact = (affords_rings or not in_ring.any()) and len(trial) == circuit.is_free.sum()
        paired = np.flatnonzero(in_ring & affords_rings)

        trials = [self.sections[trial == number] for number in range(singles)]
        trials += [self.sections[[top[slot], device[slot]]] for slot in paired]
        self.cells = len(trials) * len(circuit)
        gains = _measure(circuit, kind, trials, mix, effort)
        # The engine is called for the circuit as it stands, and again for the trials.
        effort.spend(self.cells + 2 * CELLS_PER_ENGINE_CALL)
        gains[singles:-1] -= gains[trial[top[paired]]]
        # By trial, running sums over the faults: of what is gained, and of gains alone.
        self._sums = np.cumsum(gains, axis=1)
        self._hopes = np.cumsum(np.maximum(gains, 0, out=gains), axis=1, out=gains)
        self._shield = np.where(is_tied[self.sections], trial, NONE)[device]
        self._shield[paired] = singles + np.arange(len(paired))

        trial = np.append(trial, NONE)
        own = self._below(self._sums, trial[device], device)
        own -= self._below(self._sums, trial[top], device)
        self.gain, self.hope = (
            own + self._below(sums, self._shield, top) - self._below(sums, self._shield, device)
            for sums in (self._sums, self._hopes)
        )

    def __len__(self) -> int:
        return len(self.sections)

    def slots(self, devices: Positions, top: int) -> Positions:
        return np.asarray(self._offset[devices] + self.level[top] + 1)

    def slots_of(self, device: int) -> slice:
        """With each of its tops, the highest first."""
        return slice(self._offset[device], self._offset[device + 1])

    def added(self, devices: Positions, top: int, siblings: Positions) -> tuple[Floats, Floats]:
        """What each device would add under `top`: truly, and if shielding never did harm.

        It can, where a slow new device stands before a quick old one.
        """
        slots = self.slots(devices, top)
        theirs, its = self._shield[self.slots(siblings, top), None], self._shield[slots]

        def overlap(sums: Floats) -> Floats:
            both = self._below(sums, its, siblings[:, None]) + self._below(sums, theirs, devices)
            return np.asarray(both.sum(axis=0))

        return self.gain[slots] - overlap(self._sums), self.hope[slots] - overlap(self._hopes)

    def _below(self, sums: Floats, trial: Positions, device: Positions) -> Floats:
        return np.asarray(sums[trial, self._end[device]] - sums[trial, self._first[device]])

    def _pairs(self) -> tuple[Positions, Positions]:
        """The device and the top of each slot."""
        path, tops = np.full(len(self) + 1, NONE), []
        for device, level in enumerate(self.level[:-1].tolist()):
            tops.append(path[: level + 1].copy())
            path[level + 1] = device
        return np.repeat(np.arange(len(self)), np.diff(self._offset)), np.concatenate(tops)


def _tie_ends_below(circuit: Circuit, mix: Floats) -> NDArray[np.bool_]:
    """By tie, end and section. A tie that is not momentary prevents no interruption."""
    ties = circuit.ties
    if not mix[1] and circuit.terms.is_sustained(ties["switching_h"].to_numpy(float)):
        ties = ties[:0]
    ends = ties[["end_a", "end_b"]].to_numpy(np.intp)
    return circuit.forest.holds(np.arange(len(circuit)), ends[..., None])


def _levels(circuit: Circuit, sections: Positions) -> Positions:
    is_counted = np.isin(np.arange(len(circuit)), sections)
    return circuit.forest.sum_down(is_counted.astype(float))[sections].astype(np.intp) - 1


def _candidates(
    circuit: Circuit, is_tied: Mask, most: int, cells: float
) -> tuple[Positions, Positions]:
    """The free sections, and the trial of each; evenly thinned if that is too much work.

    Sections of one level that lead to no tie cannot affect each other, and so share a trial.
    """
    free = np.flatnonzero(circuit.is_free)
    level = _levels(circuit, free)
    keys, trial = np.unique(np.where(is_tied[free], -1 - free, level), return_inverse=True)
    # The search keeps `most` numbers a slot, and its time grows faster than that.
    search_cells = (level + 1).sum() * (most + 1) * (1 + most / 20) / 2
    share = min(cells / (len(keys) * len(circuit)), (cells / search_cells) ** 0.5)
    count = min(max(int(share * len(keys)), 2 * most + 2), len(keys))
    kept = ((np.arange(count) + 0.5) * len(keys) / count).astype(np.intp)
    is_kept = np.isin(trial, kept)
    return free[is_kept], np.searchsorted(kept, trial[is_kept])


def _measure(
    circuit: Circuit, kind: str, trials: list[Positions], mix: Floats, effort: Effort
) -> Floats:
    """The gain on each fault, after a column of zeros. A last row of zeros is no device's."""
    gains, done = np.zeros((len(trials) + 1, len(circuit) + 1)), 0
    for savings in circuit.savings(dict.fromkeys(sections.tolist(), kind) for sections in trials):
        gains[done : done + len(savings), 1:] = mix @ savings
        done += len(savings)
        effort.report(f"Trial {done:,} of {len(trials):,}")
    return gains
