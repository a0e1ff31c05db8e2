"""Writes a synthetic feeder, also for OpenDSS: `make_network.py DIR SECTIONS [--no-switches]`.

Each section of the trunk has a fused lateral of four, with a load on each. The trunk forks every
20 sections, with a recloser at every other fork, and has a switch every 5.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

PROTECTION = {"breaker": "Relay", "recloser": "Recloser", "fuse": "Fuse"}

rng = np.random.default_rng(2024)


def draw_sections(count: int, *, has_switches: bool) -> pd.DataFrame:
    """Draw the sections of one feeder."""
    number = np.arange(count)
    span, place = np.divmod(number, 5)
    above = np.where(span % 20 == 0, rng.integers(np.maximum(span, 1)), span - 1)
    parent = np.select([number == 0, place > 0], [-1, number - 1], 5 * above)
    device = np.select(
        [number == 0, place == 1, place > 1, span % 40 == 20, (span % 5 == 0) & has_switches],
        ["breaker", "fuse", "", "recloser", "switch"],
        "",
    )
    return pd.DataFrame(
        {
            "section": np.char.add("s", number.astype(str)),
            "feeder": "F",
            "from_node": np.char.add("n", parent.astype(str)),
            "to_node": np.char.add("n", number.astype(str)),
            "failures_per_year": rng.integers(200, 2000, count) / 1e5,
            "repair_h": rng.choice([2, 3, 5], count),
            "device": device,
            "switching_h": np.where(device == "", np.nan, 0.5),
        }
    )


def draw_loads(sections: pd.DataFrame) -> pd.DataFrame:
    """Draw the load points on those sections."""
    nodes = sections["to_node"][sections.index % 5 > 0]
    loads = pd.DataFrame({"load": "l" + nodes.str[1:], "node": nodes})
    customers, kw = rng.integers(1, 21, len(loads)), rng.integers(1, 10, len(loads))
    return loads.assign(customers=customers, kva=5 * kw, average_kw=kw)


def as_opendss(sections: pd.DataFrame, loads: pd.DataFrame) -> list[str]:
    """Return the same network as the lines of an OpenDSS script."""
    # Checking for duplicates would make OpenDSS's time quadratic.
    script = ["clear", "new circuit.feeder bus1=n-1 basekv=13.8", "set allowduplicates=yes"]
    for row in sections.itertuples():
        script.append(
            f"new line.{row.section} bus1={row.from_node} bus2={row.to_node} length=1 "
            f"faultrate={row.failures_per_year} pctperm=100 repair={row.repair_h}"
        )
        if kind := PROTECTION.get(row.device):
            script.append(f"new {kind}.{row.section} monitoredobj=line.{row.section}")
    script += [
        f"new load.{row.load} bus1={row.node} kv=13.8 kw={row.average_kw} numcust={row.customers}"
        for row in loads.itertuples()
    ]
    return [*script, "new energymeter.head element=line.s0"]


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    sections = draw_sections(int(sys.argv[2]), has_switches="--no-switches" not in sys.argv)
    loads = draw_loads(sections)
    sections.to_csv(folder / "sections.csv", index=False)
    loads.to_csv(folder / "loads.csv", index=False)
    (folder / "feeder.dss").write_text("\n".join(as_opendss(sections, loads)), encoding="ascii")
