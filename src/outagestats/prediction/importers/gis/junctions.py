"""Finds where features touch, and cuts spans at the taps and the devices along them."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from outagestats.common.quantities import Floats, Mask
from outagestats.network.forest import NONE, Positions
from outagestats.prediction.importers.gis.layers import Shapes


@dataclass(frozen=True)
class Junctions:
    """The places where features touch, and the pieces of span between them.

    Attributes:
        points_m: Each junction's x and y.
        of_point: The junction of each point feature.
        span: For each piece, the span that it is of. A span's pieces come in order.
        share: Each piece's part of its span's length.
        ends: Each piece's two junctions.
        is_cut: For each of those ends, whether the span goes on past it.
        crowded: The junctions that several spans pass, as on a double circuit.
    """

    points_m: Floats
    of_point: Positions
    span: Positions
    share: Floats
    ends: Positions
    is_cut: Mask
    crowded: Positions


def find_junctions(
    spans: Shapes, points: Shapes, feeders: Positions, tolerance_m: float
) -> Junctions:
    """Join what is within the tolerance. Two spans that cross, where neither ends, stay apart.

    `feeders` numbers the stated feeder of each span and then of each point, with NONE for none.
    """
    lines, owner = _single_lines(spans)
    tips = [shapely.get_coordinates(shapely.get_point(lines, at)) for at in (0, -1)]
    spots = np.concatenate([*tips, shapely.get_coordinates(points)])
    pairs = KDTree(spots).query_pairs(tolerance_m, output_type="ndarray")
    of_spot = components(pairs, len(spots))
    starts, stops, of_point = np.split(of_spot, [len(lines), 2 * len(lines)])
    points_m = spots[np.unique(of_spot, return_index=True)[1]]

    junction, line = _touching_midway(points_m, lines, starts, stops, tolerance_m)
    crowded = np.flatnonzero(np.bincount(junction) > 1)
    feeder_at = np.full(len(points_m), NONE)
    np.maximum.at(
        feeder_at, of_spot, np.concatenate([*[feeders[owner]] * 2, feeders[len(spans) :]])
    )
    is_own = (feeder_at[junction] == feeders[owner[line]]) & (feeder_at[junction] != NONE)
    is_kept = _choose_lines(junction, is_own, np.append(starts, stops))
    junction, line = junction[is_kept], line[is_kept]
    lengths_m = shapely.length(lines)
    along_m = shapely.line_locate_point(lines[line], shapely.points(points_m[junction]))
    every_line = np.arange(len(lines))
    line = np.concatenate([every_line, line, every_line])
    along_m = np.concatenate([np.zeros(len(lines)), along_m, lengths_m])
    is_cut = np.repeat([False, True, False], [len(lines), len(junction), len(lines)])
    junction = np.concatenate([starts, junction, stops])

    # The sort is stable, so a line's start stays first and its stop last.
    order = np.lexsort([along_m, line])
    pieces = np.column_stack([order[:-1], order[1:]])[line[order[:-1]] == line[order[1:]]]
    span = owner[line[pieces[:, 0]]]
    piece_m = np.maximum(np.diff(along_m[pieces])[:, 0], np.finfo(float).tiny)
    share = piece_m / np.bincount(span, piece_m)[span]
    return Junctions(points_m, of_point, span, share, junction[pieces], is_cut[pieces], crowded)


def components(pairs: Positions, count: int) -> Positions:
    """Number the groups that these pairs of positions connect."""
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.intp)


def _single_lines(spans: Shapes) -> tuple[Shapes, Positions]:
    """Return the parts of the spans, and each part's span."""
    lines, owner = shapely.get_parts(spans, return_index=True)
    is_drawn = ~shapely.is_empty(lines)
    return lines[is_drawn], owner[is_drawn]


def _touching_midway(
    points_m: Floats, lines: Shapes, starts: Positions, stops: Positions, tolerance_m: float
) -> tuple[Positions, Positions]:
    """Pair each junction with the lines that pass it, but do not end at it; the nearest first."""
    spots = shapely.points(points_m)
    junction, line = shapely.STRtree(lines).query(spots, "dwithin", tolerance_m)
    is_midway = (starts[line] != junction) & (stops[line] != junction)
    junction, line = junction[is_midway], line[is_midway]
    order = np.lexsort([shapely.distance(spots[junction], lines[line]), junction])
    return junction[order], line[order]


def _choose_lines(junction: Positions, is_own: Mask, span_ends: Positions) -> Mask:
    """Tell which of the lines that pass a junction it is on: those of its own feeder, if any.

    A device or a transformer on its own is on one line only, the nearest: it must not join two.
    """
    is_kept = is_own | ~np.isin(junction, junction[is_own])
    kept = np.flatnonzero(is_kept)
    is_first = np.diff(junction[kept], prepend=NONE) > 0
    is_kept[kept] = is_first | np.isin(junction[kept], span_ends)
    return np.asarray(is_kept)
