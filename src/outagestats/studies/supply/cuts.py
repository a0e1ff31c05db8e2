"""Minimal cut sets."""

from collections.abc import Iterable
from itertools import combinations

from outagestats.studies.formulas import TooLargeError

# The numbers of the components that interrupt a load point when they are all out, in rising order.
Cut = tuple[int, ...]

MAX_CUTS = 100_000


def minimal(cuts: Iterable[Cut]) -> list[Cut]:
    """Return the cuts that contain no other cut, the smallest first."""
    distinct: set[Cut] = set()
    for cut in cuts:
        distinct.add(cut)
        if len(distinct) > MAX_CUTS:
            raise TooLargeError
    kept = (
        cut
        for cut in distinct
        if all(distinct.isdisjoint(combinations(cut, size)) for size in range(1, len(cut)))
    )
    return sorted(kept, key=lambda cut: (len(cut), cut))
