"""Capacity outage tables, with how often each state is entered and left.

Checked against examples VI-A, VI-B and VI-F to VI-H of the thesis (see studies/__init__.py).
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR, Floats
from outagestats.studies.formulas import TooLargeError

MAX_STATES = 500_000
# Capacities within a watt are the same: three units of 50/3 MW carry 50 MW.
SAME_MW = 1e-6
_MAX_PAIRINGS = 20 * MAX_STATES


class StateTable(NamedTuple):
    """States in rising order of the MW that they take from the margin: by outage, or by load.

    Attributes:
        improving_per_year, worsening_per_year: How often the state is left for a better one, and
            for a worse one. NaN if a rate is not known.
    """

    mw: Floats
    probability: Floats
    improving_per_year: Floats
    worsening_per_year: Floats

    @property
    def frequency_per_year(self) -> Floats:
        """How often each state is left, and so entered."""
        return self.improving_per_year + self.worsening_per_year

    @property
    def cumulative_probability(self) -> Floats:
        """The chance of each state or a worse one."""
        return _from_the_worst(self.probability).clip(max=1)

    @property
    def cumulative_per_year(self) -> Floats:
        """How often each state or a worse one is entered.

        F_k = F_(k+1) + p_k (rate up - rate down), per year. The set of all states is never left.
        From the best state down it is the same sum, which keeps its digits where a better state
        is the rare thing.
        """
        net = self.improving_per_year - self.worsening_per_year
        from_the_best = np.r_[0 * abs(net[0]), -np.cumsum(net[:-1])]
        is_rare = self.cumulative_probability <= self.probability.sum() / 2
        return np.where(is_rare, _from_the_worst(net), from_the_best)

    def chance_of_at_least(self, mw: Floats | float) -> Floats:
        """Return the chance that this many MW or more are out."""
        return np.r_[self.cumulative_probability, 0][np.searchsorted(self.mw, mw - SAME_MW)]  # type: ignore[no-any-return]


class Unit(NamedTuple):
    """A generator; or, with no capacity, a transformer. `repair_h` may be NaN."""

    capacity_mw: float
    forced_outage_rate: float
    failures_per_year: float = np.nan
    repair_h: float = np.nan

    @property
    def table(self) -> StateTable:
        """The unit's two states: up, and down."""
        up, down = 1 - self.forced_outage_rate, self.forced_outage_rate
        repairs = down * HOURS_PER_YEAR / self.repair_h if down else 0
        failures = up * self.failures_per_year if down else 0
        rows = [(0, up, 0, failures), (self.capacity_mw, down, repairs, 0)]
        return StateTable(*np.array(rows, float).T)


_NO_OUTAGE = StateTable(*np.array([[0.0], [1], [0], [0]]))


def combine(tables: Iterable[StateTable]) -> StateTable:
    """Return the table of independent parts together.

    A unit of C MW with a forced outage rate q gives p'(x) = (1 - q) p(x) + q p(x - C).
    """
    return reduce(_pair, tables, _NO_OUTAGE)


def behind_transformer(units: Sequence[Unit], transformer: Unit) -> StateTable:
    """Return the table of units that are all out while their shared transformer is down."""
    own, shared = combine(unit.table for unit in units), transformer.table
    (up, down), total_mw = shared.probability, sum(unit.capacity_mw for unit in units)
    while_some_run = own.probability * (own.mw < total_mw - SAME_MW)
    with_it_up = StateTable(
        own.mw,
        up * own.probability,
        up * own.improving_per_year,
        up * own.worsening_per_year + shared.worsening_per_year[0] * while_some_run,
    )
    with_it_down = (total_mw, down, shared.improving_per_year[1] * while_some_run.sum(), 0)
    return merge_states(np.column_stack([with_it_up, with_it_down]))


def rounded(table: StateTable, step_mw: float) -> StateTable:
    """Round a table to steps of MW, sharing each state between the two nearest steps."""
    below, part = np.divmod(table.mw + SAME_MW, step_mw)
    part = np.where(part < 2 * SAME_MW, 0, (part - SAME_MW) / step_mw)
    probabilities = np.r_[table.probability * (1 - part), table.probability * part]
    unknown = np.full(len(probabilities), np.nan)
    return merge_states(
        np.array([np.r_[below, below + 1] * step_mw, probabilities, unknown, unknown])
    )


def merge_states(columns: Floats) -> StateTable:
    """Make a table from a row for each field, with states in any order and perhaps repeated."""
    order = np.argsort(columns[0], kind="stable")
    columns = columns.take(order[columns[1][order] > 0], axis=1)
    firsts = np.flatnonzero(np.diff(columns[0], prepend=-np.inf) > SAME_MW)
    if len(firsts) > MAX_STATES:
        raise TooLargeError
    return StateTable(columns[0, firsts], *np.add.reduceat(columns[1:], firsts, axis=1))


def _pair(one: StateTable, other: StateTable) -> StateTable:
    if len(one.mw) * len(other.mw) > _MAX_PAIRINGS:
        raise TooLargeError
    flows = (
        np.outer(other.probability, own) + np.outer(others, one.probability)
        for own, others in zip(one[2:], other[2:], strict=True)
    )
    mw, probability = np.add.outer(other.mw, one.mw), np.outer(other.probability, one.probability)
    return merge_states(np.array([mw, probability, *flows]).reshape(len(one), -1))


def _from_the_worst(values: Floats) -> Floats:
    return np.cumsum(values[::-1])[::-1]
