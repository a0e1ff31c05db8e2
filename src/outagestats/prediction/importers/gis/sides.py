"""Tells the sides of a junction apart: which leads to the source, and what lies beyond each.

An end is a piece of span at one of its two junctions. Piece p has the ends 2p and 2p + 1.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from outagestats.common.quantities import Floats
from outagestats.network.forest import NONE, Forest, Positions, sum_by
from outagestats.prediction.importers.gis.features import Feature
from outagestats.prediction.importers.gis.junctions import Junctions, components

# A transformer's fuse with more line than this below it does not stand on the transformer's lead.
_LONGEST_LEAD_KM = 0.3
# A busbar that is no more line away from a head than this is its substation's.
_LONGEST_BAY_KM = 0.1
# A GIS keeps coordinates to about this.
_SNAPPED_M = 0.001


class _SideOfHead(NamedTuple):
    """The signs that one side of a head is its feeder, the strongest first."""

    has_transformers: bool
    is_named: bool
    has_no_busbar: bool
    transformers: float
    length_km: float


class Sides:
    """The network as it is drawn, cut at its open devices."""

    def __init__(
        self,
        junctions: Junctions,
        pieces: list[Feature],
        *,
        heads: Positions,
        opened: Positions,
        transformers: Positions,
    ) -> None:
        """`heads`, `opened` and `transformers` are the junctions that those stand at."""
        count, ends = len(junctions.points_m), junctions.ends
        self._pieces, self._is_cut = pieces, junctions.is_cut.ravel()
        self._junction_of = ends.ravel()
        self._by_junction = np.argsort(self._junction_of, kind="stable")
        self._first = np.searchsorted(self._junction_of[self._by_junction], np.arange(count + 1))
        is_head, is_open = (np.isin(np.arange(count), marked) for marked in (heads, opened))

        conducting = ends[~(is_open & ~is_head)[ends].any(axis=1)]
        self._hops, parent = _walk(conducting, np.ones(len(conducting)), heads, count)
        pieces_km = np.array([piece.branch.length_km for piece in pieces], float)
        half_km = sum_by(self._junction_of, np.repeat(pieces_km, 2) / 2, count)
        at_junction = np.array([half_km, np.bincount(transformers, minlength=count)])
        self._km_below, self._transformers_below = Forest(parent).sum_up(at_junction)

        # A part is all that hangs together with no head and no open device between.
        is_within = ~(is_head | is_open)[ends].any(axis=1)
        self._part = components(ends[is_within], count)
        self._part_km, self._part_transformers = sum_by(self._part, at_junction, count)
        at_heads = np.flatnonzero(is_head[self._junction_of]).tolist()
        touches = {(self._part_beyond(end), self._junction_of[end]) for end in at_heads}
        self._part_heads = Counter(part for part, _ in touches)
        self._stated_km: dict[tuple[int, str | None], float] = defaultdict(float)
        for piece, parts in zip(pieces, self._part[ends].tolist(), strict=True):
            for part in parts:
                self._stated_km[part, piece.branch.feeder] += piece.branch.length_km / 2
        is_busbar = np.array([piece.kind == "busbar" for piece in pieces], bool)
        to_busbar_km, _ = _walk(
            ends[is_within], pieces_km[is_within], np.unique(ends[is_busbar]), count
        )
        self._is_near_busbar = to_busbar_km < _LONGEST_BAY_KM

    def ends_at(self, junction: int) -> list[int]:
        """Return the ends at a junction, from that which is nearest to a head."""
        ends = self._by_junction[self._first[junction] : self._first[junction + 1]].tolist()
        return sorted(ends, key=lambda end: self._hops[self._far(end)])

    def feeds_more_than_a_lead(self, junction: int) -> bool:
        """Tell whether several transformers, or a long line, lie below a junction."""
        below = [end for end in self.ends_at(junction)[1:] if self._is_reached(end)]
        transformers = sum(self._transformers_below[self._far(end)] for end in below)
        return bool(transformers > 1 or sum(map(self._km_beyond, below)) > _LONGEST_LEAD_KM)

    def end_drawn_under(self, junction: int, device: Feature) -> int | None:
        """Return the one end whose span a device is snapped to, a little way from the junction."""
        ends = self.ends_at(junction)
        distances_m = [self._pieces[end // 2].shape.distance(device.shape) for end in ends]
        under = [end for end, metres in zip(ends, distances_m, strict=True) if metres < _SNAPPED_M]
        if len(under) != 1:
            return None
        tips = self._pieces[under[0] // 2].shape.boundary
        return under[0] if tips.distance(device.shape) > 5 * _SNAPPED_M else None

    def likeliest_end(self, junction: int, device: Feature) -> int:
        """Choose the span that a device at a fork is on.

        It is one that has the device's phases, that ends there, and that feeds least. But an open
        device between two live sides is on the side that the other spans do not belong to.
        """
        ends = self.ends_at(junction)
        live = [end for end in ends if self._is_reached(end)]
        dead_names = {self._pieces[end // 2].branch.feeder for end in ends if end not in live}

        def unlikeliness(end: int) -> tuple[bool, bool, bool, float]:
            piece = self._pieces[end // 2]
            feeds_the_others = device.branch.is_open and piece.branch.feeder in dead_names
            has_other_phases = bool(device.phases) and piece.phases != device.phases
            return has_other_phases, self._is_cut[end], feeds_the_others, self._km_beyond(end)

        return min(live if device.branch.is_open and live[1:] else ends[1:], key=unlikeliness)

    def split_at_head(self, junction: int, names: set[str]) -> tuple[list[int], list[int]]:
        """Return the ends at a head that lead into its feeder, and those into its substation.

        The feeder's side is one with transformers: best if most of its km state one of the
        feeder's `names`, and next if it leads to no busbar. Another side is the feeder's too,
        unless it lacks what the first has, leads to a busbar, or reaches another head.
        """

        sides = {end: self._side_of_head(end, names) for end in self.ends_at(junction)}
        if not (ends := sorted(sides, key=sides.__getitem__, reverse=True)):
            return [], []
        own = [best := ends[0]]
        for end in ends[1:]:
            part, side = self._part_beyond(end), sides[end]
            is_alike = (
                side.has_transformers
                and side.has_no_busbar
                and side.is_named == sides[best].is_named
            )
            # Two ends into one part close a loop, which must stay for tracing to report it.
            if part == self._part_beyond(best) or (is_alike and self._part_heads[part] == 1):
                own.append(end)
        return own, [end for end in ends if end not in own]

    def _side_of_head(self, end: int, names: set[str]) -> _SideOfHead:
        part = self._part_beyond(end)
        transformers, length_km = self._part_transformers[part], self._part_km[part]
        return _SideOfHead(
            has_transformers=transformers > 0,
            is_named=sum(self._stated_km[part, name] for name in names) > length_km / 2,
            has_no_busbar=not self._is_near_busbar[self._far(end)],
            transformers=transformers,
            length_km=length_km,
        )

    def _far(self, end: int) -> int:
        return int(self._junction_of[end ^ 1])

    def _part_beyond(self, end: int) -> int:
        return int(self._part[self._far(end)])

    def _is_reached(self, end: int) -> bool:
        return bool(np.isfinite(self._hops[self._far(end)]))

    def _km_beyond(self, end: int) -> float:
        """Return the km that are fed through an end. Its far junction holds half of its piece."""
        return float(self._km_below[self._far(end)]) + self._pieces[end // 2].branch.length_km / 2


def _walk(
    pairs: Positions, costs: Floats, starts: Positions, count: int
) -> tuple[Floats, Positions]:
    """Return each junction's least cost from any of the starts, and the junction before it."""
    if not len(starts):
        return np.full(count, np.inf), np.full(count, NONE)
    graph = coo_array((costs, (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    least, before, _ = dijkstra(
        graph.tocsr(), False, starts, return_predecessors=True, min_only=True
    )
    return least, np.where(before < 0, NONE, before).astype(np.intp)
