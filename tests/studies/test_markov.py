import math
import random

import pytest
from pytest import approx

from tests.studies import plain


def transitions(rates, key="rate_per_hour"):
    return [{"from": a, "to": b, key: rate} for (a, b), rate in rates.items()]


def test_two_in_series(solve):
    rates = {}
    for one, other in ((0, 1), (2, 3)):
        rates |= {(one, other): 0.05, (other, one): 0.5}
    for one, other in ((0, 2), (1, 3)):
        rates |= {(one, other): 0.01, (other, one): 0.2}
    keys = {"states": [0, 1, 2, 3], "sets": {"up": [0]}}
    [up] = solve(
        "markov", transitions=transitions(rates, "rate_per_year"), **keys
    ).sets.itertuples()
    assert (round(up.probability, 3), round(up.frequency_per_year, 3)) == (0.866, 0.052)
    assert up.duration_h == approx(8760 / 0.06)


@pytest.mark.parametrize("seed", range(12))
def test_a_stiff_chain_equals_exact_fractions(seed, solve):
    """Rates differ by up to twelve powers of ten."""
    rng, states = random.Random(seed), list(range(7))
    pairs = [(n, (n + 1) % 7) for n in states] + [tuple(rng.sample(states, 2)) for _ in range(9)]
    rates = {pair: 10 ** rng.uniform(-10, 2) for pair in pairs}
    found = solve("markov", states=states, transitions=transitions(rates), sets={"s": [5, 6]})
    shares = plain.steady_state(rates)
    chance, per_h = plain.chance_and_frequency(rates, lambda state: state >= 5)
    times = plain.solve_exactly([row[:5] for row in plain.generator(states, rates)[:5]], [-1] * 5)
    [row] = found.sets.itertuples()
    assert [
        *found.states["probability"],
        *found.times_to_sets["mean_h"],
        row.frequency_per_year,
        row.duration_h,
    ] == approx([*map(shares.get, states), *times, 8760 * per_h, chance / per_h], rel=1e-12, abs=0)


def test_one_unit_in_time(solve):
    times, rate, repair = [0, 1, 50, 2000, 1e9], 0.001, 0.1
    found = solve(
        "markov",
        states=["up", "down"],
        transitions=[
            {"from": "up", "to": "down", "rate_per_day": 24 * rate},
            {"from": "down", "to": "up", "mean_h": 1 / repair},
        ],
        start={"up": "3/4", "down": 0.25},
        times_h=times,
        sets={"down": ["down"]},
    ).sets_in_time
    settled = rate / (rate + repair)
    assert list(found["probability"]) == approx(
        [settled + (0.25 - settled) * math.exp(-(rate + repair) * t) for t in times], rel=1e-12
    )
    assert list(found["not_yet_entered"]) == approx([0.75 * math.exp(-rate * t) for t in times])


def test_a_chain_with_two_ends_has_times_but_no_steady_state(solve):
    rates = {("new", "worn"): 0.5, ("worn", "burnt"): 0.1, ("worn", "retired"): 0.3}
    found = solve(
        "markov",
        states=["new", "worn", "burnt", "retired"],
        transitions=transitions(rates),
        steady_state=False,
        sets={"gone": ["burnt", "retired"], "burnt": ["burnt"]},
    )
    assert list(found.times_to_sets["mean_h"]) == approx([4.5, 2.5, *[math.inf] * 3])
    assert found.states.empty


def test_transient_states_and_a_periodic_chain_are_pointed_out(solve):
    matrix = [[0.5, 0.5, 0], [0, 0, 1], [0, 1, 0]]
    found = solve("markov", states=["new", "a", "b"], matrix=matrix, step_h=12)
    assert list(found.states["probability"]) == [0, 0.5, 0.5]
    assert list(found.states["frequency_per_year"]) == [0, 365, 365]
    assert "no share of the steady state: new." in found.notes
    assert "periodic" in found.notes
