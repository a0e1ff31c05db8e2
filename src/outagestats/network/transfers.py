"""Finds which tie restores the part behind each boundary of a faulted zone, and when.

The part is back after the longest of three times [h]: the boundary device's switching, the tie's,
and the time for which the fault keeps the tie's other end off. Of several ties, the one that saves
most is used: saving [h] = chance of success * (repair time - that time).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from outagestats.common.quantities import Floats
from outagestats.network.forest import NONE, Positions, join_sorted
from outagestats.network.zones import Zones


@dataclass(frozen=True)
class Transfers:
    """One element for each kind of fault, part behind it, and pattern of stuck devices.

    Attributes:
        fault: The kind of fault, as a position in the arrays given to `find_transfers`.
        behind: The top zone of the part that is transferred.
        probability: That the devices stick in this pattern, and the tie then succeeds.
        time_h: When the part is back; always before the repair ends.
    """

    fault: Positions
    behind: Positions
    probability: Floats
    time_h: Floats


@dataclass(frozen=True)
class _TieEnds:
    """The ends of ties through which supply can enter, in the order of a depth-first walk.

    Attributes:
        meeting_depth: Of the lowest zone above both ends, or -1. The other end is clear of a
            faulted zone only if that lies deeper.
    """

    zone: Positions
    meeting_depth: Positions
    switching_h: Floats
    success: Floats


def find_transfers(
    zones: Zones, ties: pd.DataFrame, fault_zone: Positions, repair_h: Floats
) -> Transfers:
    """Find the best transfer for each kind of fault.

    The kinds of fault are pairs of a zone and a repair time, sorted by zone.
    """
    ends = _tie_ends(zones, ties)
    behind, end = _options(zones, ends)
    faulted = zones.forest.parent[behind]
    success = ends.success[end]
    ready_h = np.maximum(zones.switching_h[behind], ends.switching_h[end])
    # The other end goes off if the fault passes every device up to where the two ends meet.
    off_h, off_chance = zones.climb(faulted, zones.forest.depth[faulted] - ends.meeting_depth[end])
    off_chance = np.where(off_h > ready_h, off_chance, 0)

    part, level, chance = _patterns(behind, off_chance)
    pattern, fault = join_sorted(fault_zone, zones.forest.parent[part])
    part, level, waiting_h = part[pattern], level[pattern], repair_h[fault]

    first, last = np.searchsorted(behind, part), np.searchsorted(behind, part, side="right")
    best_saving_h, best_success, best_h = np.zeros((3, len(part)))
    for rank in range((last - first).max(initial=0)):
        option = np.minimum(first + rank, last - 1)
        time_h = np.where(off_chance[option] >= level, off_h[option], ready_h[option])
        saving_h = success[option] * (waiting_h - time_h)
        is_surer = (saving_h == best_saving_h) & (success[option] > best_success)
        is_better = (saving_h > best_saving_h) | is_surer
        best_saving_h = np.where(is_better, saving_h, best_saving_h)
        best_success = np.where(is_better, success[option], best_success)
        best_h = np.where(is_better, time_h, best_h)
    helps = best_saving_h > 0
    probability = chance[pattern] * best_success
    return Transfers(fault[helps], part[helps], probability[helps], best_h[helps])


def _tie_ends(zones: Zones, ties: pd.DataFrame) -> _TieEnds:
    forest = zones.forest
    zone_a, zone_b = (zones.at(ties[name].to_numpy()) for name in ("end_a", "end_b"))
    here, other = np.concatenate([zone_a, zone_b]), np.concatenate([zone_b, zone_a])
    kept = np.flatnonzero(~forest.contains(here, other))
    kept = kept[np.argsort(forest.spans[0][here[kept]], kind="stable")]
    highest_apart = here[kept]
    for jump in reversed(forest.jumps):
        above = jump[highest_apart]
        highest_apart = np.where(forest.contains(above, other[kept]), highest_apart, above)
    return _TieEnds(
        here[kept],
        forest.depth[highest_apart] - 1,
        np.tile(ties["switching_h"].to_numpy(float), 2)[kept],
        np.tile(ties["success_probability"].to_numpy(float), 2)[kept],
    )


def _options(zones: Zones, ends: _TieEnds) -> tuple[Positions, Positions]:
    """Pair each zone with the tie ends at or below it that may serve when its parent is faulted."""
    forest = zones.forest
    first, last = np.searchsorted(forest.spans[0][ends.zone], forest.spans)
    tied = np.flatnonzero(last > first)
    # Zones with the same ends below them share the work. There are under twice as many as ends.
    base = len(ends.zone) + 1
    keys, run_of = np.unique((last - first)[tied] * base + first[tied], return_inverse=True)
    runs = [(key % base, key % base + key // base) for key in keys.tolist()]
    best_ends = _best_of_each_run(ends, runs)
    sizes = np.array([len(best) for best in best_ends], dtype=np.intp)
    owner, place = join_sorted(np.repeat(np.arange(len(best_ends)), sizes), run_of)
    zone, end = tied[owner], np.concatenate([np.zeros(0, np.intp), *best_ends])[place]
    is_clear = forest.depth[zone] - 1 > ends.meeting_depth[end]
    return zone[is_clear], end[is_clear]


def _best_of_each_run(ends: _TieEnds, runs: list[tuple[int, int]]) -> list[Positions]:
    """Keep, of each run of ends, those that no other matches in time, success and reach at once.

    Runs nest, and come shortest first, so each is merged from those within it.
    """
    drawbacks = np.array([ends.switching_h, -ends.success, ends.meeting_depth])
    longest_from = {at: (at + 1, np.array([at])) for at in range(len(ends.zone))}
    best_ends = []
    for first, last in runs:
        parts, at = [], first
        while at < last:
            at, part = longest_from[at]
            parts.append(part)
        rivals = np.concatenate(parts)
        rivals = rivals[np.lexsort(drawbacks[::-1, rivals])]
        _, failure, depth = drawbacks[:, rivals]
        is_matched = np.triu((failure[:, None] <= failure) & (depth[:, None] <= depth), 1).any(0)
        best_ends.append(rivals[~is_matched])
        longest_from[first] = (last, best_ends[-1])
    return best_ends


def _patterns(behind: Positions, off_chance: Floats) -> tuple[Positions, Floats, Floats]:
    """Return the ways in which each part's ties can be off at their other ends, with the chances.

    The higher a fault climbs, the more ends are off. So a pattern is a level: the ends with at
    least that chance of being off are off.
    """
    may_be_off, parts = off_chance > 0, np.unique(behind)
    part, level, _ = distinct_pairs(
        np.concatenate([behind[may_be_off], parts]),
        np.concatenate([off_chance[may_be_off], np.ones(len(parts))]),
    )
    is_first = np.diff(part, prepend=NONE) > 0
    return part, level, np.where(is_first, level, np.diff(level, prepend=0))


def distinct_pairs(zone: Positions, amount: Floats) -> tuple[Positions, Floats, Positions]:
    """Return the distinct pairs, sorted by zone and amount, and each pair's place among them."""
    amounts, rank = np.unique(amount, return_inverse=True)
    base = max(len(amounts), 1)
    keys, place = np.unique(zone * base + rank, return_inverse=True)
    return keys // base, amounts[keys % base], place
