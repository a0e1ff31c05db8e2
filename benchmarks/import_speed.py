"""Times `import-network`, and a plan on a real feeder: `python -m benchmarks.import_speed`.

It fails if a total is wrong or the plan is not proven. The real networks are not part of the
project; `--networks` is their folder, and without it only the synthetic GIS is timed.
"""

import argparse
import csv
import json
import math
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import ROUNDS, Measure, medians, outagestats, python
from benchmarks.speed import OWN_TOOLS, compare

_LOAD = "import sys, opendssdirect; opendssdirect.Text.Command(f'redirect \"{sys.argv[1]}\"')"


def import_network(source: Path, target: Path) -> Measure:
    """Time one import."""
    return outagestats("import-network", source, target, "--overwrite")


def time_opendss(master: Path, scratch: Path) -> None:
    """Time an import against Python loading the same script with OpenDSSDirect.py."""
    rounds = [
        [import_network(master, scratch), python("-c", _LOAD, master.resolve())]
        for _ in range(3 * ROUNDS)
    ]
    compare("Import IEEE 8500; OpenDSS loading it", *medians(rounds), 2)


def time_gis(scratch: Path, spans: int) -> None:
    """Time a synthetic GIS against a tenth of it, and check that the model holds all of it."""
    sources = {count: scratch / f"{count}.gpkg" for count in (spans, spans // 10)}
    made = [python(OWN_TOOLS / "make_gis.py", path, count) for count, path in sources.items()]
    rounds = [
        [import_network(path, path.with_suffix("")) for path in sources.values()]
        for _ in range(ROUNDS)
    ]
    compare(f"Import {spans:,} spans by geometry; a tenth", *medians(rounds), 12)
    with (sources[spans].with_suffix("") / "totals.csv").open(encoding="utf-8") as file:
        [imported] = (row for row in csv.DictReader(file) if row["part"] == "imported")
    for name, wanted in json.loads(made[0].output).items():
        if not math.isclose(float(imported[name]), wanted, rel_tol=1e-9):
            sys.exit(f"The model has {name} {imported[name]}, and the file {wanted}.")
    print("  the model holds every km, kVA and customer")


def time_plan(source: Path, scratch: Path) -> None:
    """Time the placing of two reclosers on an imported network, against `predict` on it."""
    import_network(source, scratch)
    search = ("plan", "devices", scratch, "--add", "recloser:2", "--minimise", "saidi_h")
    rounds = [
        [outagestats(*search, "--language", "en"), outagestats("predict", scratch)]
        for _ in range(ROUNDS)
    ]
    plan, predict = medians(rounds)
    compare("Two reclosers on Mux Energia; predict", plan, predict, 0)
    if b"This is proven optimal" not in plan.output:
        sys.exit("The plan is not proven.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spans", type=int, default=200_000, help="0 skips the synthetic GIS")
    parser.add_argument("--networks", type=Path, help="holds opendss/ieee8500 and Mux's zip")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if asked.networks:
            time_opendss(asked.networks / "opendss/ieee8500/Master.dss", Path(name, "8500"))
            time_plan(asked.networks / "mux_energia_2024.gdb.zip", Path(name, "mux"))
        if asked.spans:
            time_gis(Path(name), asked.spans)
