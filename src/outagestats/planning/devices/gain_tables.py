"""Measures what new devices of one kind gain, as tables from which any set's gain is added up.

A fault is affected only by the nearest new device above it, called its top, and by the first new
device on each way down from that top to a tie, which lets the tie pick up the part behind. So a
device gains on the faults below it what its top did not. It also shields its load points from the
other faults under its top, less those that a sibling (a device with the same top) takes away. The
engine measures both. A trial is one evaluation of the feeder with some new devices.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from outagestats.common.quantities import Floats, Mask
from outagestats.language import Progress
from outagestats.network.forest import NONE, Positions
from outagestats.planning.devices.feeder_model import FeederModel
from outagestats.planning.devices.search_budget import CELLS_PER_ENGINE_CALL, SearchBudget


class GainTables:
    """The gains of the candidate sections, which are numbered in depth-first order.

    A slot is a candidate with one of its possible tops. NONE is the top of all.

    Attributes:
        sections: Each candidate's position in the feeder.
        past: The first candidate after each one's subtree.
        level: How many candidates lie above each.
        gain: By slot, what the device gains if it has no sibling.
        upper_bound: The same, if its shielding never did harm.
        cells: The work that the trials took.
        is_exact: False if the search budget did not allow for every trial.
    """

    def __init__(
        self, feeder: FeederModel, kind: str, most: int, objective: Floats, budget: SearchBudget
    ) -> None:
        """Run the trials for up to `most` devices. `objective` weighs interruptions and hours."""
        ties = _ties_that_count(feeder, objective)
        tie_ends = _tie_ends_below(feeder, ties)
        is_tied = np.asarray(tie_ends.any(axis=(0, 1)))
        self.sections, trial = _candidates(feeder, is_tied, most, budget.cells)
        self._first = np.append(self.sections, 0)
        self._end = np.append(feeder.forest.spans[1][self.sections], len(feeder))
        self.past = np.searchsorted(self.sections, self._end)
        self.level = np.append(_levels(feeder, self.sections), -1)
        self._offset = np.append(0, np.cumsum(self.level[:-1] + 1))
        device, top = self._pairs()

        # Under a top within a ring, the ring's tie may serve where it otherwise would not.
        in_ring = np.zeros(len(device), bool)
        for leg in _uncut_legs(feeder, tie_ends, ties["switching_h"].to_numpy(float)):
            is_on_leg = np.append(leg[self.sections], False)
            in_ring |= is_on_leg[device] & is_on_leg[top]
        singles = int(trial.max()) + 1
        affords_rings = (singles + in_ring.sum()) * len(feeder) <= budget.cells
        self.is_exact = (affords_rings or not in_ring.any()) and len(trial) == feeder.is_free.sum()
        paired = np.flatnonzero(in_ring & affords_rings)

        trials = [self.sections[trial == number] for number in range(singles)]
        trials += [self.sections[[top[slot], device[slot]]] for slot in paired]
        self.cells = len(trials) * len(feeder)
        gains = _measure(feeder, kind, trials, objective, budget)
        # The engine is called for the feeder as it stands, and again for the trials.
        budget.spend(self.cells + 2 * CELLS_PER_ENGINE_CALL)
        gains[singles:-1] -= gains[trial[top[paired]]]
        # By trial, running sums over the faults: of what is gained, and of gains alone.
        self._sums = np.cumsum(gains, axis=1)
        self._positive_sums = np.cumsum(np.maximum(gains, 0, out=gains), axis=1, out=gains)
        self._shield = np.where(is_tied[self.sections], trial, NONE)[device]
        self._shield[paired] = singles + np.arange(len(paired))

        trial = np.append(trial, NONE)
        own = self._below(self._sums, trial[device], device)
        own -= self._below(self._sums, trial[top], device)
        self.gain, self.upper_bound = (
            own + self._below(sums, self._shield, top) - self._below(sums, self._shield, device)
            for sums in (self._sums, self._positive_sums)
        )

    def __len__(self) -> int:
        return len(self.sections)

    def slots(self, devices: Positions, top: int) -> Positions:
        """Return the slot of each device under one top."""
        return np.asarray(self._offset[devices] + self.level[top] + 1)

    def slots_of(self, device: int) -> slice:
        """Return the slots of one device with each of its tops, the highest first."""
        return slice(self._offset[device], self._offset[device + 1])

    def added(self, devices: Positions, top: int, siblings: Positions) -> tuple[Floats, Floats]:
        """Return what each device would add under `top`: truly, and as an upper bound.

        They differ where shielding does harm, as when a slow new device stands before a quick one.
        """
        slots = self.slots(devices, top)
        theirs, its = self._shield[self.slots(siblings, top), None], self._shield[slots]

        def overlap(sums: Floats) -> Floats:
            both = self._below(sums, its, siblings[:, None]) + self._below(sums, theirs, devices)
            return np.asarray(both.sum(axis=0))

        gain = self.gain[slots] - overlap(self._sums)
        return gain, self.upper_bound[slots] - overlap(self._positive_sums)

    def _below(self, sums: Floats, trial: Positions, device: Positions) -> Floats:
        return np.asarray(sums[trial, self._end[device]] - sums[trial, self._first[device]])

    def _pairs(self) -> tuple[Positions, Positions]:
        """Return the device and the top of each slot."""
        path, tops = np.full(len(self) + 1, NONE), []
        for device, level in enumerate(self.level[:-1].tolist()):
            tops.append(path[: level + 1].copy())
            path[level + 1] = device
        return np.repeat(np.arange(len(self)), np.diff(self._offset)), np.concatenate(tops)


def _ties_that_count(feeder: FeederModel, objective: Floats) -> pd.DataFrame:
    """Return the ties. One that is not momentary prevents no interruption, and saves only hours."""
    ties = feeder.ties
    if not objective[1] and feeder.options.is_sustained(ties["switching_h"].to_numpy(float)):
        return ties[:0]
    return ties


def _tie_ends_below(feeder: FeederModel, ties: pd.DataFrame) -> NDArray[np.bool_]:
    """Tell, by tie, end and section, whether the end is below the section."""
    ends = ties[["end_a", "end_b"]].to_numpy(np.intp)
    return feeder.forest.contains(np.arange(len(feeder)), ends[..., None])


def _uncut_legs(feeder: FeederModel, tie_ends: NDArray[np.bool_], tie_h: Floats) -> Iterator[Mask]:
    """Yield the sections of each leg of a ring, from the fork down to the first quick device.

    A device is quick if it opens no later than the tie closes. For a fault below one, the tie's
    other end is always ready in time, just as a supply from outside is. So no new top can change
    what the tie does there, and the pairs of sections that need a trial are few on a real feeder.
    """
    has_device = feeder.sections["device"].notna().to_numpy()
    switching_h = feeder.sections["switching_h"].to_numpy(float)
    for (one, other), hours in zip(tie_ends, tie_h, strict=True):
        if one.any() and other.any():
            for leg in (one & ~other, other & ~one):
                # In depth-first order, a leg's sections come from the top down.
                yield leg & (np.cumsum(leg & has_device & (switching_h <= hours)) == 0)


def _levels(feeder: FeederModel, sections: Positions) -> Positions:
    is_counted = np.isin(np.arange(len(feeder)), sections)
    return feeder.forest.sum_down(is_counted.astype(float))[sections].astype(np.intp) - 1


def _candidates(
    feeder: FeederModel, is_tied: Mask, most: int, cells: float
) -> tuple[Positions, Positions]:
    """Return the free sections and the trial of each, evenly thinned if that is too much work.

    Sections of one level that lead to no tie cannot affect each other, and so share a trial.
    """
    free = np.flatnonzero(feeder.is_free)
    level = _levels(feeder, free)
    keys, trial = np.unique(np.where(is_tied[free], -1 - free, level), return_inverse=True)
    # The search keeps `most` numbers a slot, and its time grows faster than that.
    search_cells = (level + 1).sum() * (most + 1) * (1 + most / 20) / 2
    share = min(cells / (len(keys) * len(feeder)), (cells / search_cells) ** 0.5)
    count = min(max(int(share * len(keys)), 2 * most + 2), len(keys))
    kept = ((np.arange(count) + 0.5) * len(keys) / count).astype(np.intp)
    is_kept = np.isin(trial, kept)
    return free[is_kept], np.searchsorted(kept, trial[is_kept])


def _measure(
    feeder: FeederModel, kind: str, trials: list[Positions], objective: Floats, budget: SearchBudget
) -> Floats:
    """Return the gain on each fault, after a column of zeros. A last row of zeros is NONE's."""
    gains, done = np.zeros((len(trials) + 1, len(feeder) + 1)), 0
    for savings in feeder.savings(dict.fromkeys(sections.tolist(), kind) for sections in trials):
        gains[done : done + len(savings), 1:] = objective @ savings
        done += len(savings)
        budget.on_progress(Progress("Trial {done:,} of {total:,}", done=done, total=len(trials)))
    return gains
