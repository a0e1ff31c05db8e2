"""Times large synthetic studies: `python -m benchmarks.study_speed`.

Times are of `outagestats.study`, reading included. Each is also given as a multiple of the El Chota
example in the same run.
"""

import random
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import combinations, pairwise, product
from pathlib import Path
from typing import Any

import outagestats
from benchmarks.planning_speed import timed
from tests.studies.files import EXAMPLES, part, toml

Study = dict[str, Any]


def supply(ends: list[tuple[Any, Any]], loads: list[Any], buses: int = 0, **more: Any) -> Study:
    """Make a supply study fed at its first node, with maintenance and uncertain rates."""
    links = {f"link {n}": list(map(str, pair)) for n, pair in enumerate(ends)}
    nodes = list(dict.fromkeys(node for pair in links.values() for node in pair))
    at = {f"bus {node}": node for node in nodes[:buses]}
    each = part(0.1, 8, maintenance_per_year=1, maintenance_h=6, failures_sd_per_year=0.05)
    wiring = {"sources": nodes[:1], "links": links, "buses": at}
    components = dict.fromkeys([*links, *at], each)
    named = {str(load): str(load) for load in loads}
    return {"kind": "supply", "components": components, "loads": named, **wiring, **more}


def grid(side: int) -> list[tuple[Any, Any]]:
    """Return the links of a square grid."""
    steps = list(product(range(side), range(side - 1)))
    return [((a, b), (a, b + 1)) for a, b in steps] + [((b, a), (b + 1, a)) for a, b in steps]


def mesh(nodes: int, links: int) -> list[tuple[Any, Any]]:
    """Return the links of a ring, with chords at random."""
    chords = random.Random(nodes).sample(list(combinations(range(nodes), 2)), links - nodes)
    return [*pairwise([*range(nodes), 0]), *chords]


def plant(decimals: int, **more: Any) -> Study:
    """Make a generation study of 200 units, whose MW have that many decimals."""
    rng = random.Random(decimals)
    units = {
        n: part(rng.uniform(2, 10), 50, capacity_mw=round(rng.uniform(5, 200), decimals))
        for n in range(200)
    }
    loads = {"hourly_mw": [round(rng.uniform(9_000, 18_500)) for _ in range(8760)]}
    return {"kind": "generation", "units": units, "load": loads, "peak_sd_share": 0.02, **more}


def studies() -> Iterator[tuple[str, Study]]:
    """Yield each study to time, with its label."""
    chains = [p for c in "abc" for p in pairwise(["in", *(f"{c}{n}" for n in range(19)), "out"])]
    corners = [(0, 5), (5, 0), (5, 5), (3, 3)]
    storms = {"normal_h": 200, "adverse_h": 2, "repairs_in_adverse": False}
    yield "60: 20 buses, 40 lines, 20 loads", supply(mesh(20, 40), list(range(20)), buses=20)
    yield "60: 6 x 6 grid, 4 loads", supply(grid(6), corners)
    yield "60: 6 x 6 grid, 36 loads", supply(grid(6), list(product(range(6), repeat=2)))
    yield "60: three chains of 20", supply(chains, ["out"])
    yield "60: the same in two weathers", supply(chains, ["out"], weather=storms)
    yield "60: the same, 10,000 draws", supply(chains, ["out"], monte_carlo={})
    yield "60: 14 nodes, densely meshed", supply(mesh(14, 60), [7])
    yield "760: 20 x 20 grid", supply(grid(20), [(19, 19)])
    yield "760: the same to order 6", supply(grid(20), [(19, 19)], max_order=6)
    for decimals in (0, 1, 3):
        yield f"200 units to {10**-decimals:g} MW", plant(decimals)


def outcome(file: Path) -> str:
    """Solve a study, and say how much it found."""
    try:
        tables = outagestats.study(file).tables
    except outagestats.OutagestatsError:
        return "refused"
    if "cuts" not in tables:
        return f"{len(tables['outages']):,} states listed"
    return f"{len(tables['cuts']):,} cuts, {len(tables['exact'])} of {len(tables['loads'])} exact"


if __name__ == "__main__":
    example_s = min(timed(partial(outcome, EXAMPLES / "el_chota.toml"))[0] for _ in range(3))
    print(f"El Chota: {example_s:.2f} s")
    with tempfile.TemporaryDirectory() as scratch:
        for label, study in studies():
            (path := Path(scratch, "study.toml")).write_text(toml(study), encoding="utf-8")
            seconds, found = timed(partial(outcome, path))
            print(f"{label}: {seconds:.1f} s, x{seconds / example_s:.0f}; {found}", flush=True)
