"""Every placement of new devices, evaluated by the plain version of the rules; and test feeders."""

import random
from collections import Counter
from itertools import combinations

from tests.network.plain import amounts, random_model, tangled_model

METRICS = {
    "fmik": ("kva", "sustained"),
    "ttik_h": ("kva", "hours"),
    "saifi": ("customers", "sustained"),
    "saidi_h": ("customers", "hours"),
    "ens_kwh": ("average_kw", "hours"),
}


def with_devices(model, plan, switching_h=1):
    new = {"switching_h": switching_h, "device_failure_probability": 0}
    sections = [
        section | new | {"device": plan[name]} if (name := section["section"]) in plan else section
        for section in model["sections"]
    ]
    return model | {"sections": sections}


def indices(model, fuse_scheme="saving"):
    by_load = {load["load"]: Counter() for load in model["loads"]}
    for (_, load), amount in amounts(model, fuse_scheme).items():
        by_load[load].update(amount)
    return {
        metric: sum(load[size] * by_load[load["load"]][amount] for load in model["loads"])
        / (1 if metric == "ens_kwh" else sum(load[size] for load in model["loads"]))
        for metric, (size, amount) in METRICS.items()
    }


def every_plan(free, counts):
    if not counts:
        yield {}
        return
    (kind, count), *others = counts.items()
    for chosen in combinations(free, count):
        for rest in every_plan([name for name in free if name not in chosen], dict(others)):
            yield dict.fromkeys(chosen, kind) | rest


def every_outcome(model, counts, switching_h=1, fuse_scheme="saving"):
    free = [section["section"] for section in model["sections"] if not section["device"]]
    plans = every_plan(free, counts)
    return [indices(with_devices(model, plan, switching_h), fuse_scheme) for plan in plans]


def small_model(seed, free=6, most_sections=14):
    """With sticking devices, and ties within and between feeders. Most are tangled ones."""
    rng = random.Random(seed)
    while True:
        model = (tangled_model if seed % 3 else random_model)(rng.randrange(10**6))
        if free + 2 <= len(model["sections"]) <= most_sections:
            break
    bare = rng.sample(range(len(model["sections"])), free)
    for position, section in enumerate(model["sections"]):
        section["device"] = "" if position in bare else section["device"] or "switch"
    return model


def uniform_line(count, **load):
    """With a load of one customer at the end of each section."""
    sections = [
        {"section": f"S{n}", "feeder": "A", "from_node": f"n{n - 1}", "to_node": f"n{n}"}
        | {"failures_per_year": 0.1, "repair_h": 4, "device": "breaker" if n == 1 else ""}
        | {"temporary_per_year": 0, "switching_h": 1, "device_failure_probability": 0}
        for n in range(1, count + 1)
    ]
    sizes = {"customers": 1, "kva": 10, "average_kw": 5} | load
    loads = [{"load": f"L{n}", "node": f"n{n}", **sizes} for n in range(1, count + 1)]
    return {"sections": sections, "loads": loads, "ties": []}
