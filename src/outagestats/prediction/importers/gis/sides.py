"""Tells the sides of a junction apart: which leads to the source, and what lies beyond each.

An end is a piece of span at one of its two junctions. Piece p has the ends 2p and 2p + 1.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from outagestats.common.quantities import Floats, Mask
from outagestats.network.forest import NONE, Forest, Positions, sum_by
from outagestats.prediction.importers.gis.junctions import Junctions, components


class Sides:
    """The network as it is drawn, cut at its open devices."""

    def __init__(
        self,
        junctions: Junctions,
        pieces_km: Floats,
        *,
        heads: Positions,
        opened: Positions,
        transformers: Positions,
    ) -> None:
        """`heads`, `opened` and `transformers` are the junctions that those stand at."""
        count, ends = len(junctions.points_m), junctions.ends
        self._junction_of = ends.ravel()
        self._by_junction = np.argsort(self._junction_of, kind="stable")
        self._first = np.searchsorted(self._junction_of[self._by_junction], np.arange(count + 1))
        is_head, is_open = (np.isin(np.arange(count), marked) for marked in (heads, opened))

        conducting = ends[~(is_open & ~is_head)[ends].any(axis=1)]
        self._hops, parent = _walk(conducting, heads, count)
        half_km = sum_by(self._junction_of, np.repeat(pieces_km, 2) / 2, count)
        self._km_below = Forest(parent).sum_up(half_km)

        # A part is all that hangs together with no head and no open device between.
        self._is_stop: Mask = is_head | is_open
        self._part = components(ends[~self._is_stop[ends].any(axis=1)], count)
        self._part_km = np.bincount(self._part, half_km, count)
        self._part_transformers = np.bincount(self._part[transformers], minlength=count)
        at_heads = np.flatnonzero(is_head[self._junction_of]).tolist()
        touches = {(self._part[self._far(end)], self._junction_of[end]) for end in at_heads}
        self._part_heads = np.bincount([part for part, _ in touches], minlength=count)

    def ends_at(self, junction: int) -> list[int]:
        """Return the ends at a junction, from that which is nearest to a head."""
        ends = self._by_junction[self._first[junction] : self._first[junction + 1]].tolist()
        return sorted(ends, key=lambda end: self._hops[self._far(end)])

    def km_beyond(self, end: int) -> float:
        """Return the km of line that are fed through an end."""
        return float(self._km_below[self._far(end)])

    def supply_ends(self, head: int, is_busbar: Mask) -> list[int]:
        """Return the ends at a head that lead into its substation. `is_busbar` is by piece.

        The side with most transformers is the feeder's. So is any other that has transformers, is
        no busbar, and reaches no other head.
        """

        def size(end: int) -> tuple[float, float]:
            part = self._part[self._far(end)]
            return self._part_transformers[part], self._part_km[part]

        def is_supply(end: int) -> bool:
            is_shared = self._part_heads[self._part[self._far(end)]] > 1
            return bool(is_busbar[end // 2] or is_shared or not size(end)[0])

        ends = sorted(self.ends_at(head), key=size)
        # Two ends into one part close a loop, which must stay for tracing to report it.
        own_part = self._part[self._far(ends[-1])] if ends else NONE
        return [e for e in ends[:-1] if is_supply(e) and self._part[self._far(e)] != own_part]

    def _far(self, end: int) -> int:
        return int(self._junction_of[end ^ 1])


def _walk(pairs: Positions, heads: Positions, count: int) -> tuple[Floats, Positions]:
    """Return each junction's number of pieces from the nearest head, and the junction before it."""
    if not len(heads):
        return np.full(count, np.inf), np.full(count, NONE)
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    hops, before, _ = dijkstra(
        graph.tocsr(), False, heads, return_predecessors=True, unweighted=True, min_only=True
    )
    return hops, np.where(before < 0, NONE, before).astype(np.intp)
