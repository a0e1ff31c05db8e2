"""Stages where each section and load lies in the model, so that SQL can tell what is below what.

A position is a section's number in a depth-first walk. Those below a section are then one range.
"""

import pandas as pd

from outagestats.network.forest import NONE
from outagestats.network.indices import Indices
from outagestats.network.model import Network
from outagestats.warehouse.builder import Warehouse

_TABLES = {
    "intermediate.model_places": {
        **dict.fromkeys(("feeder", "section", "equipment_class"), "str"),
        **{"length_km": "float64", "first_position": "int64", "end_position": "int64"},
    },
    "intermediate.model_loads": {
        "feeder": "str",
        "load": "str",
        "position": "int64",
        "customers": "float64",
    },
    "intermediate.predicted_experience": {"feeder": "str", "cemi": "float64", "celid": "float64"},
}


def stage_places(warehouse: Warehouse, network: Network, indices: Indices) -> None:
    """Stage the model's sections and loads, and each feeder's predicted CEMI and CELID."""
    first, end = network.forest.spans
    loads = network.load_points[network.load_points["end"] != NONE]
    _stage(
        warehouse,
        network.sections.assign(first_position=first, end_position=end),
        loads.assign(position=first[loads["end"]]),
        indices.feeders.reset_index(),
    )


def stage_no_places(warehouse: Warehouse) -> None:
    """Stage the same tables with no rows, for a workspace that has no model."""
    _stage(warehouse, *(pd.DataFrame(columns=list(types)) for types in _TABLES.values()))


def _stage(warehouse: Warehouse, *frames: pd.DataFrame) -> None:
    for (table, types), rows in zip(_TABLES.items(), frames, strict=True):
        warehouse.stage(table, rows[list(types)].astype(types))
