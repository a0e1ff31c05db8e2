"""Markov chains, continuous and discrete.

`rates[i, j]` is the rate from state i to state j; the diagonal is never read. The probabilities
of one step serve as the rates of a discrete chain, whose times are then in steps.

Reliability chains are stiff: three units in parallel already cost an LU solver every digit of the
time to failure. So states are eliminated without subtracting, by the GTH algorithm of Grassmann,
Taksar and Heyman (1985).

Checked against examples V-C to V-K of the thesis (see studies/__init__.py).
"""

import math

import networkx as nx
import numpy as np
from scipy.linalg import expm

from outagestats.common.quantities import Floats, Mask


def closed_classes(rates: Floats) -> list[list[int]]:
    """Return the classes of states that are never left. Only with one is there one steady state."""
    return sorted(map(sorted, nx.attracting_components(_graph(rates))))


def is_periodic(matrix: Floats, members: list[int]) -> bool:
    """Tell whether a discrete chain cycles through this closed class, and so never settles."""
    return not nx.is_aperiodic(_graph(matrix[np.ix_(members, members)]))


def steady_state(rates: Floats) -> Floats:
    """Return the long-run share of time in each state, of a chain with one closed class."""
    [members] = closed_classes(rates)
    shares = np.zeros(len(rates))
    shares[members] = steady_states(rates[np.ix_(members, members)])
    return shares


def steady_states(rates: Floats) -> Floats:
    """Return the steady states of a stack of chains, in which every state can reach state 0."""
    rates, size = rates.copy(), rates.shape[-1]
    for last in range(size - 1, 0, -1):
        rates[..., :last, last] /= rates[..., last, :last].sum(axis=-1, keepdims=True)
        rates[..., :last, :last] += rates[..., :last, last, None] * rates[..., None, last, :last]
    shares = np.ones(rates.shape[:-1])
    for state in range(1, size):
        shares[..., state] = (shares[..., :state] * rates[..., :state, state]).sum(axis=-1)
        # As it goes, since the last state can be over 1e308 times as likely as the first.
        shares[..., : state + 1] /= shares[..., : state + 1].sum(axis=-1, keepdims=True)
    return shares


def frequency(rates: Floats, shares: Floats, is_inside: Mask) -> float:
    """Return how often a set of states is left, per unit of time, in the steady state."""
    return float(shares[is_inside] @ rates[np.ix_(is_inside, ~is_inside)].sum(axis=1))


def mean_times_to(rates: Floats, is_target: Mask) -> Floats:
    """Return the mean time from each state until a set is first entered.

    It is in the rates' unit of time, and infinite where the set may never be entered.
    """
    stopped = np.where(is_target[:, None], 0, rates)
    graph, times = _graph(stopped), np.zeros(len(rates))
    for members in closed_classes(stopped):
        if not is_target[members[0]]:
            times[[members[0], *nx.ancestors(graph, members[0])]] = np.inf
    is_open = ~is_target & (times == 0)
    among = rates[np.ix_(is_open, is_open)]
    exits = rates[np.ix_(is_open, is_target)].sum(axis=1)
    size = len(exits)
    waits, leaving, solved = np.ones(size), np.ones(size), np.zeros(size)
    for last in range(size - 1, -1, -1):
        leaving[last] = exits[last] + among[last, :last].sum()
        through = among[:last, last] / leaving[last]
        among[:last, :last] += np.outer(through, among[last, :last])
        exits[:last] += through * exits[last]
        waits[:last] += through * waits[last]
    for state in range(size):
        solved[state] = (waits[state] + among[state, :state] @ solved[:state]) / leaving[state]
    times[is_open] = solved
    return times


def after_time(rates: Floats, time: float) -> Floats:
    """Return the chances of a continuous chain at `time`. Row i is for a start in state i."""
    generator = rates - np.diag(rates.diagonal())
    generator -= np.diag(generator.sum(axis=1))
    halvings = max(math.frexp(-generator.min() * time)[1], 0)
    return after_steps(expm(generator * math.ldexp(time, -halvings)).clip(0), 2**halvings)


def after_steps(matrix: Floats, steps: int) -> Floats:
    """Return the chances of a discrete chain after some steps. Row i is for a start in state i.

    Rows are scaled back to 1 on the way, as each squaring would double their rounding error.
    """
    result = np.eye(len(matrix))
    for bit in f"{steps:b}":
        result = result @ result @ matrix if bit == "1" else result @ result
        result /= result.sum(axis=1, keepdims=True)
    return result


def _graph(rates: Floats) -> nx.DiGraph:
    return nx.from_numpy_array(rates > 0, create_using=nx.DiGraph)
