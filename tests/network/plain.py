"""The rules of docs/network.md applied fault by fault and load by load, and random networks."""

import csv
import random
from collections import Counter, defaultdict


def outages(model, fuse_scheme="saving"):
    """Yields the section, load, yearly rate and duration of every possible outage."""
    feeding = {section["to_node"]: section for section in model["sections"]}

    def path(node):
        """The sections from a node up to its source."""
        found = []
        while node in feeding:
            found.append(feeding[node])
            node = found[-1]["from_node"]
        return found

    for fault in model["sections"]:
        above = path(fault["to_node"])
        head, repair_h = above[-1], fault["repair_h"]
        devices = [section for section in above if section["device"] or section is head]
        top = devices[0]

        def off_h(node, opened, devices=devices, repair_h=repair_h):
            """For a node that is not below the faulted zone."""
            if opened not in path(node):
                return 0
            between = [device for device in devices if device not in path(node)]
            return min(repair_h, *(device["switching_h"] for device in between))

        def restorations(node, opened, top=top, repair_h=repair_h, off_h=off_h):
            if top not in path(node):
                return [(1, off_h(node, opened))]
            boundaries = [s for s in path(node)[: path(node).index(top)] if s["device"]]
            choices = [(0, repair_h)]
            for tie in model["ties"] if boundaries else ():
                for here, other in (("node_a", "node_b"), ("node_b", "node_a")):
                    if boundaries[-1] in path(tie[here]) and top not in path(tie[other]):
                        times = [boundaries[-1]["switching_h"], tie["switching_h"]]
                        time_h = min(repair_h, max(*times, off_h(tie[other], opened)))
                        choices.append((tie["success_probability"], time_h))
            success, time_h = max(choices, key=lambda c: (c[0] * (repair_h - c[1]), c[0]))
            return [(success, time_h), (1 - success, repair_h)]

        reaching = fault["failures_per_year"]
        for opened in (d for d in devices if d["device"] != "switch" or d is head):
            sticks = 0 if opened is head else opened["device_failure_probability"]
            for load in (load for load in model["loads"] if opened in path(load["node"])):
                for chance, hours in restorations(load["node"], opened):
                    yield fault["section"], load["load"], reaching * (1 - sticks) * chance, hours
            reaching *= sticks

        clearing = ["breaker", "recloser", *(["fuse"] if fuse_scheme == "clearing" else [])]
        opened = next((device for device in devices if device["device"] in clearing), head)
        blows = fuse_scheme == "clearing" and opened["device"] == "fuse"
        for load in (load for load in model["loads"] if opened in path(load["node"])):
            rate = fault["temporary_per_year"]
            yield fault["section"], load["load"], rate, opened["switching_h"] * blows


def amounts(model, fuse_scheme="saving", momentary_minutes=3):
    """By section and load: sustained, hours, momentary, and long (4 hours or more)."""
    totals = defaultdict(Counter)
    for section, load, rate, hours in outages(model, fuse_scheme):
        if round(hours * 60, 6) > momentary_minutes:
            totals[section, load].update(
                sustained=rate, hours=rate * hours, long=rate * (hours >= 4)
            )
        else:
            totals[section, load].update(momentary=rate)
    return totals


def random_model(seed):
    """Odd seeds draw times from a few values, so that many are equal; even ones draw any."""
    rng = random.Random(seed)

    def hours():
        return rng.choice([0, 0.02, 0.05, 0.5, 1, 2, 4, 6]) if seed % 2 else 6 * rng.random() ** 2

    sections, recent = [], rng.choice([1, 2, 4, 50])
    for feeder in "ABC"[: rng.randint(1, 3)]:
        nodes = [rng.choice(["BUS", f"source {feeder}"])]
        for number in range(rng.randint(1, 22)):
            sections.append(
                {
                    "section": f"{feeder}{number}",
                    "feeder": feeder,
                    "from_node": rng.choice(nodes[-recent:]),
                    "to_node": f"n{feeder}{number}",
                    "length_km": rng.randint(0, 5),
                    "equipment_class": rng.choice(["overhead_line", "transformer"]),
                    "failures_per_year": rng.choice([0, rng.random(), rng.random()]),
                    "repair_h": hours(),
                    "temporary_per_year": rng.choice([0, rng.random()]),
                    "device": rng.choice(
                        ["", "", "switch", "switch", "fuse", "recloser", "breaker"]
                    ),
                    "switching_h": hours(),
                    "device_failure_probability": rng.choice([0, 0.1, 0.5, 1]),
                }
            )
            nodes.append(sections[-1]["to_node"])
    nodes = sorted({section[end] for section in sections for end in ("from_node", "to_node")})
    loads = [
        {"load": f"L{number}", "node": rng.choice(nodes)}
        | {size: rng.randint(1, 90) for size in ("customers", "kva", "average_kw")}
        for number in range(rng.randint(1, 20))
    ]
    ties = []
    for number in range(rng.randint(0, 9)):
        node_a, node_b = rng.sample(nodes, 2)
        ends = {"node_a": node_a, "node_b": rng.choice([node_b, node_b, node_b, ""])}
        odds = {"switching_h": hours(), "success_probability": rng.choice([0, 0.5, 0.8, 1])}
        ties.append({"tie": f"T{number}", **ends, **odds})
    return {"sections": sections, "loads": loads, "ties": ties}


def write_model(folder, model):
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in model.items():
        if rows:
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list({key: 0 for row in rows for key in row}))
                writer.writeheader()
                writer.writerows(rows)
    return folder


def tangled_model(seed):
    """One where ties decide: they are many and quick, repairs are slow, and devices often stick."""
    model, rng = random_model(seed), random.Random(seed)
    for section in model["sections"]:
        section["repair_h"] += 4
        section["failures_per_year"] += 0.1
        section["device_failure_probability"] = rng.choice([0.3, 0.6])
    nodes = [section["to_node"] for section in model["sections"] if section["feeder"] == "A"]
    model["loads"] += [
        {"load": node, "node": node, "customers": 1, "kva": 2, "average_kw": 1} for node in nodes
    ]
    model["ties"] = [
        {"tie": f"T{n}", "node_a": node, "node_b": other}
        | {"switching_h": rng.random() / 2, "success_probability": rng.uniform(0.7, 1)}
        for n, (node, other) in enumerate(zip(nodes, rng.sample(nodes, len(nodes)), strict=True))
        if node != other
    ]
    return model
