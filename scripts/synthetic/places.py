"""Gives the synthetic interruptions an asset and a device of the model, and lists the consumers.

It draws from a generator of its own, and changes no time or size, so no feeder's index moves.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from scripts.synthetic.distributor import FAILURES, FEEDERS, PLANNED, SEED, Feeder, Row
from scripts.synthetic.exports import Record
from scripts.synthetic.network import network_tables

# Each of these takes every third transformer failure of its feeder.
BAD_TRANSFORMERS = {"0101": "0101-T17", "0202": "0202-T48"}
CONSUMERS_PER_FEEDER = 3
# This feeder's planned work names no device, so that the demo has rows that cannot be attributed.
UNNAMED_WORK_ON = "0403"
_TRADES = ("Molino", "Florícola", "Lácteos")


class _Equipment:
    """One feeder's sections in the model, with the kVA below each."""

    def __init__(self, feeder: Feeder, tables: dict[str, list[Record]]) -> None:
        rows = [row for row in tables["sections"] if row["feeder"] == feeder.code]
        self.parent = {str(row["section"]): str(row["from_node"]) for row in rows}
        self.length_km = {str(row["section"]): float(str(row["length_km"] or 0)) for row in rows}
        self.devices = [str(row["section"]) for row in rows if row["device"]]
        self.by_class: dict[str, list[str]] = defaultdict(list)
        for row in rows:
            self.by_class[str(row["equipment_class"])].append(str(row["section"]))
        self.kva_below: dict[str, float] = defaultdict(float)
        for load in tables["loads"]:
            for section in self.path_up(str(load["node"])):
                self.kva_below[section] += float(str(load["kva"]))
        transformers = self.by_class["transformer"]
        largest = sorted(transformers, key=lambda name: -self.kva_below[name])
        self.consumers_transformers = largest[:CONSUMERS_PER_FEEDER]

    def path_up(self, section: str) -> Iterator[str]:
        """Yield a section and those above it."""
        while section in self.parent:
            yield section
            section = self.parent[section]

    def device_of_size(self, share: float, among: list[str]) -> str:
        """Return the device whose share of the feeder is nearest to `share`, by ratio."""
        kva = share * self.kva_below[self.devices[0]]
        return min(among, key=lambda name: abs(np.log(self.kva_below[name] / kva)))


def consumer_records() -> list[Record]:
    """Return the list of medium-voltage consumers: the largest loads of each feeder."""
    tables = network_tables()
    return [
        {
            "consumer": _consumer_id(feeder, number),
            "feeder": feeder.code,
            "voltage_level": "medium",
            "load": transformer,
            "transformer": transformer,
            "name": f"{_TRADES[number]} (dato sintético {feeder.code})",
        }
        for feeder in FEEDERS
        for number, transformer in enumerate(_Equipment(feeder, tables).consumers_transformers)
    ]


def with_places(rows: list[Row]) -> list[Row]:
    """Return the rows with their assets, devices and listed consumers."""
    rng, tables = np.random.default_rng(SEED + 1), network_tables()
    equipment = {feeder: _Equipment(feeder, tables) for feeder in FEEDERS}
    burnt: dict[str, int] = defaultdict(int)
    placed = []
    for _, group in groupby(rows, lambda row: row.incident):
        stages = list(group)
        first, own = stages[0], equipment[stages[0].feeder]
        asset = _draw_asset(rng, own, first)
        if first.kind is FAILURES["transformer"] and first.feeder.code in BAD_TRANSFORMERS:
            burnt[first.feeder.code] += 1
            asset = asset if burnt[first.feeder.code] % 3 else BAD_TRANSFORMERS[first.feeder.code]
        below = asset or str(rng.choice(own.by_class["transformer"]))
        above = [name for name in own.path_up(below) if name in own.devices]
        for number, row in enumerate(stages):
            # The first stage lasts while all of the incident's load is off.
            share = sum(stage.kva_out for stage in stages[number:]) / row.installed_kva
            is_local = first.kind.mean_share < 0.01
            device = above[0] if is_local else own.device_of_size(share, above)
            placed.append(_as_logged(replace(row, asset=asset, device=device), own))
    return placed


def _draw_asset(rng: np.random.Generator, own: _Equipment, row: Row) -> str:
    """Draw what failed: any unit of its class alike, or a span by its length."""
    # A storm's failures differ from their class's only in their wordings.
    kinds = (n for n, kind in FAILURES.items() if kind == replace(row.kind, wordings=kind.wordings))
    name = next(kinds, "")
    if name not in own.by_class:
        return ""
    sections = own.by_class[name]
    weights = np.array([own.length_km[section] or 1 for section in sections])
    return str(rng.choice(sections, p=weights / weights.sum()))


def _as_logged(row: Row, own: _Equipment) -> Row:
    if row.kind.origin == "transmitter":
        return replace(row, device="")
    if row.kind is PLANNED and row.feeder.code == UNNAMED_WORK_ON:
        return replace(row, device="")
    if row.kind is PLANNED and row.kva_out <= 10:
        cutout = own.parent[own.consumers_transformers[0]]
        return replace(row, device=cutout, consumers=_consumer_id(row.feeder, 0))
    return row


def _consumer_id(feeder: Feeder, number: int) -> str:
    return f"MV-{feeder.code}-{number + 1}"
