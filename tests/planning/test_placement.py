"""The search, against every possible plan. PLANNING_SEEDS=300 tries more networks."""

import os
from itertools import product

import numpy as np
import pytest
from pytest import approx

from outagestats.ingest.reference import read_reference
from outagestats.planning.devices import feeder_search
from outagestats.planning.devices.allowed import AllowedDevices
from outagestats.planning.devices.feeder_model import EngineOptions, split_into_feeders
from outagestats.planning.devices.placement import place_devices
from outagestats.planning.devices.search_budget import SearchBudget
from outagestats.planning.devices.within_limits import cheapest_to_save
from outagestats.prediction.model import read_model
from outagestats.settings import Prediction, Settings
from tests.network.plain import write_model
from tests.planning.exhaustive import (
    METRICS,
    every_outcome,
    indices,
    small_model,
    uniform_line,
    with_devices,
)

SEEDS = range(int(os.environ.get("PLANNING_SEEDS", "6")))
PRICES = {"recloser": 5, "fuse": 3, "switch": 2}


class Case:
    def __init__(self, folder, model, switching_h=1, fuse_scheme="saving"):
        self.model, self.options = model, (switching_h, fuse_scheme)
        scenarios, _ = read_model(
            write_model(folder, model), Settings(), read_reference(None, []), None
        )
        self.network = scenarios["expected"]

    @classmethod
    def of_seed(cls, folder, seed, **size):
        switching_h = (1, 0.03, 0.4, 3, 0)[seed % 5]
        return cls(folder, small_model(seed, **size), switching_h, ("saving", "clearing")[seed % 2])

    def feeders(self, metric):
        weights = self.network.load_points[METRICS[metric][0]].to_numpy(float)
        weights = weights / (1 if metric == "ens_kwh" else weights.sum())
        is_free = self.network.sections["device"].isna().to_numpy()
        options = EngineOptions(Prediction(fuse_scheme=self.options[1]), 3, self.options[0])
        return split_into_feeders(self.network, weights, is_free, options)

    def place(self, metric, counts, budget_usd=np.inf, limit_s=60):
        objective = np.array(
            [METRICS[metric][1] == amount for amount in ("sustained", "hours")], float
        )
        return place_devices(
            self.feeders(metric), allowed(counts, budget_usd), objective, search_budget(limit_s)
        )

    def outcome(self, plan):
        named = {self.network.sections["section"][at]: kind for at, kind in plan.items()}
        return indices(with_devices(self.model, named, self.options[0]), self.options[1])

    def outcomes(self, counts):
        return every_outcome(self.model, counts, *self.options)

    def outcomes_by_cost(self, most):
        for counts in product(*(range(count + 1) for count in most.values())):
            named = dict(zip(most, counts, strict=True))
            yield from ((cost(named), outcome) for outcome in self.outcomes(named))


def cost(counts):
    return sum(PRICES[kind] * count for kind, count in counts.items())


def allowed(counts, budget_usd=np.inf):
    prices = tuple(PRICES[kind] for kind in counts)
    return AllowedDevices(
        tuple(counts), tuple(counts.values()), prices, budget_usd, budget_usd == np.inf
    )


def search_budget(limit_s=60):
    return SearchBudget.of(limit_s, lambda _: None)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", PRICES)
def test_each_kind_and_metric_equals_exhaustive_search(tmp_path, seed, kind):
    case = Case.of_seed(tmp_path, seed)
    outcomes = [case.outcomes({kind: count}) for count in range(4)]
    for metric in METRICS:
        curve = case.place(metric, {kind: 3})
        least = [min(outcome[metric] for outcome in of_count) for of_count in outcomes]
        assert [least[0] - point.gain for point in curve] == approx(least, abs=1e-9)
        assert case.outcome(curve[-1].plan)[metric] == approx(least[-1], abs=1e-9)
        assert [(len(point.plan), point.is_proven) for point in curve] == [
            (n, True) for n in range(4)
        ]


@pytest.mark.parametrize("switching_h", [None, 0.5, 1, 3])
@pytest.mark.parametrize("kind", ["recloser", "switch"])
def test_a_ring_is_searched_exactly_below_a_quick_or_a_slow_device(tmp_path, kind, switching_h):
    # S2 to S7 are one leg, S8 is the other, and the tie takes 1 h.
    model = uniform_line(8)
    model["sections"][7]["from_node"] = "n1"
    if switching_h:
        model["sections"][1] |= {"device": "switch", "switching_h": switching_h}
    tie = {"tie": "T", "node_a": "n7", "node_b": "n8", "switching_h": 1, "success_probability": 1}
    case = Case(tmp_path, model | {"ties": [tie]}, switching_h=0.4)
    curve = case.place("saidi_h", {kind: 3})
    least = [min(each["saidi_h"] for each in case.outcomes({kind: n})) for n in range(4)]
    assert [least[0] - point.gain for point in curve] == approx(least)
    assert all(point.is_proven for point in curve)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_mix_and_a_budget_equal_exhaustive_search(tmp_path, seed, monkeypatch):
    if seed % 4:
        # So that a mix is proven by searches, as on a larger feeder, and not by trying all.
        monkeypatch.setattr(feeder_search, "_CELLS_TO_START", -1000)
    case, metric = Case.of_seed(tmp_path, seed, free=5), list(METRICS)[(seed // 2 + 1) % 5]
    most = {"recloser": 1, "fuse": 1, "switch": 2}
    values = [(usd, outcome[metric]) for usd, outcome in case.outcomes_by_cost(most)]
    *_, exact = case.place(metric, most)
    least = min(value for usd, value in values if usd == cost(most))
    assert (case.outcome(exact.plan)[metric], exact.is_proven) == (approx(least), True)

    *_, bought = case.place(metric, most, budget_usd=7)
    least = min(value for usd, value in values if usd <= 7)
    assert (case.outcome(bought.plan)[metric], bought.is_proven) == (approx(least), True)
    cheapest = min(usd for usd, value in values if value < least + 1e-9)
    assert cost(dict(zip(most, bought.counts, strict=True))) == cheapest


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_cheapest_plan_within_two_limits_equals_exhaustive_search(tmp_path, seed):
    models = (small_model(n, free=5) for n in range(100 * seed, 100 * seed + 100))
    model = next(m for m in models if len({s["feeder"] for s in m["sections"]}) == 1)
    case, most = Case(tmp_path, model, (1, 0.03)[seed % 4 // 2]), {"recloser": 2, "switch": 2}
    savings = [(usd, np.array([o["fmik"], o["ttik_h"]])) for usd, o in case.outcomes_by_cost(most)]
    savings = [(usd, savings[0][1] - outcome) for usd, outcome in savings]
    utmost = np.max([saving for _, saving in savings], axis=0)
    for shares in ((0.7, 0.7), (-1, 0.9), (0.99, 0.95), (0.5, 1.01)):
        needed = utmost * shares - 1e-9
        cheapest = cheapest_to_save(*case.feeders("fmik"), allowed(most), needed, search_budget())
        enough = [usd for usd, saving in savings if (saving >= needed).all()]
        assert (cheapest.is_enough, cheapest.is_proven) == (bool(enough), True)
        if enough:
            assert cost(dict(zip(most, cheapest.counts, strict=True))) == min(enough)
            before, after = case.outcome({}), case.outcome(cheapest.plan)
            assert (np.array([before[m] - after[m] for m in ("fmik", "ttik_h")]) >= needed).all()


def test_a_search_that_is_cut_short_still_gives_a_plan_and_claims_no_proof(tmp_path):
    case = Case(tmp_path, uniform_line(600))
    *_, hurried = case.place("saifi", {"recloser": 2}, limit_s=0)
    # Two reclosers at the thirds take 20 off a SAIFI of 60.
    assert (len(hurried.plan), hurried.is_proven) == (2, False)
    assert 19.5 < hurried.gain < 20
