"""Works out how often and how long a design's customers are off, from its failure modes.

Checked against example IV-A of the thesis (see studies/__init__.py).
"""

from collections.abc import Sequence
from typing import NamedTuple


class Step(NamedTuple):
    """A step of a restoration, and the share of the design's customers that is off during it."""

    duration_h: float
    share_out: float


class Mode(NamedTuple):
    """A way in which a design fails. The share is of the design's customers."""

    faults_per_year: float
    share_interrupted: float
    steps: Sequence[Step]


class Outcome(NamedTuple):
    """The average customer's year, and the longest restoration."""

    interruptions_per_year: float
    outage_h_per_year: float
    restoration_h: float


def outcome_of(modes: Sequence[Mode]) -> Outcome:
    """Add up the modes: f = Σ e c interruptions a year, and d = Σ e Σ c' t hours a year.

    A mode has e faults a year, and interrupts a share c. A step lasts t hours, with a share c' off.
    The longest restoration is the largest Σ t.
    """
    return Outcome(
        sum(mode.faults_per_year * mode.share_interrupted for mode in modes),
        sum(m.faults_per_year * s.share_out * s.duration_h for m in modes for s in m.steps),
        max(sum(step.duration_h for step in mode.steps) for mode in modes),
    )
