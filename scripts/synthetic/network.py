"""A network model of the synthetic distributor, as its register and inventory stand today."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from scripts.synthetic.distributor import END_DAY, FEEDERS, SEED, Feeder
from scripts.synthetic.exports import Record

# Of a feeder's length. Chosen so that a line fault takes about the share that the logs draw.
URBAN_TRUNK_SHARE, RURAL_TRUNK_SHARE = 0.58, 0.34
TEMPORARY_FAULTS_PER_YEAR = 3
KVA_STEP = 5
_FUSE: Record = {"device": "fuse", "switching_h": 1}
_BLANK_SECTION = dict.fromkeys(
    (
        *("section", "feeder", "from_node", "to_node", "length_km", "equipment_class"),
        *("failures_per_year", "repair_h", "temporary_per_year", "device", "switching_h"),
        "device_failure_probability",
    ),
    "",
)


def network_tables() -> dict[str, list[Record]]:
    """Return the model's three tables. Rates and repair times are left for the log to give."""
    rng = np.random.default_rng(SEED)
    return {
        "sections": [_BLANK_SECTION | row for feeder in FEEDERS for row in _sections(rng, feeder)],
        "loads": [row for feeder in FEEDERS for row in _load_points(rng, feeder)],
        "ties": [
            {
                "tie": f"{one.code}-{other.code}",
                "node_a": _trunk_end(one),
                "node_b": _trunk_end(other),
                "switching_h": 1.25,
                "success_probability": 0.8,
            }
            for one, other in pairwise(FEEDERS)
            if one.is_urban and other.is_urban
        ],
    }


def _sections(rng: np.random.Generator, feeder: Feeder) -> Iterator[Record]:
    """Yield a trunk with a fused lateral at each pole. A device can fail, so it is a section."""
    stock = feeder.quantities(END_DAY)
    poles, km = int(stock["fuse"]), stock["overhead_line"]
    trunk_share = URBAN_TRUNK_SHARE if feeder.is_urban else RURAL_TRUNK_SHARE
    shares = np.repeat([trunk_share, 1 - trunk_share], poles)
    trunk_km, lateral_km = _split(rng, round(km * 100), shares).reshape(2, poles) / 100

    def section(name: str, above: str, kind: str, **cells: float | str) -> Record:
        code = f"{feeder.code}-{name}"
        ends = {"from_node": above, "to_node": code}
        return {"section": code, "feeder": feeder.code, **ends, "equipment_class": kind, **cells}

    def line(name: str, above: str, length_km: float) -> Record:
        temporary = round(TEMPORARY_FAULTS_PER_YEAR * length_km / km, 4)
        return section(
            name, above, "overhead_line", length_km=length_km, temporary_per_year=temporary
        )

    def spread(count: float) -> list[int]:
        return [round(poles * (n + 1) / (count + 1)) for n in range(int(count))]

    node = feeder.substation
    for pole in range(poles):
        if pole in spread(stock["recloser"]):
            recloser = {
                "device": "recloser",
                "switching_h": 0.5,
                "device_failure_probability": 0.05,
            }
            yield (row := section(f"R{pole}", node, "recloser", **recloser))
            node = str(row["to_node"])
        if pole in spread(stock["switch"]):
            yield (row := section(f"S{pole}", node, "switch", device="switch", switching_h=1.25))
            node = str(row["to_node"])
        yield line(f"M{pole}", node, trunk_km[pole]) | {"device": "" if pole else "breaker"}
        node = f"{feeder.code}-M{pole}"
        yield section(f"F{pole}", node, "fuse", **_FUSE, device_failure_probability=0.02)
        yield line(f"L{pole}", f"{feeder.code}-F{pole}", lateral_km[pole])
    for unit in range(int(stock["transformer"])):
        yield section(f"C{unit}", f"{feeder.code}-L{unit % poles}", "fuse_cutout", **_FUSE)
        yield section(f"T{unit}", f"{feeder.code}-C{unit}", "transformer")


def _load_points(rng: np.random.Generator, feeder: Feeder) -> Iterator[Record]:
    units = int(feeder.quantities(END_DAY)["transformer"])
    kva = KVA_STEP * _split(rng, int(feeder.kva(END_DAY) / KVA_STEP), np.ones(units))
    customers = _split(rng, feeder.customers(END_DAY), kva)
    for unit in range(units):
        code = f"{feeder.code}-T{unit}"
        average_kw = round(kva[unit] * feeder.kw_per_kva, 1)
        sizes = {"customers": customers[unit], "kva": kva[unit], "average_kw": average_kw}
        yield {"load": code, "node": code, **sizes}


def _split(rng: np.random.Generator, total: int, weights: np.ndarray) -> np.ndarray:
    """Split `total` at random into whole numbers, none of them 0."""
    return 1 + rng.multinomial(total - len(weights), weights / weights.sum())


def _trunk_end(feeder: Feeder) -> str:
    return f"{feeder.code}-M{int(feeder.quantities(END_DAY)['fuse']) - 1}"
