"""Evaluates a workspace's network model with the run's own rates, and stores the results."""

import pandas as pd

from outagestats.common.workspace import Workspace
from outagestats.ingest.reference import read_reference
from outagestats.language.stored import assumption_rows
from outagestats.network.calibration import MEASURES, calibrate, unmodelled_losses
from outagestats.network.engine import Engine
from outagestats.network.indices import Indices, add_up
from outagestats.network.plausibility import implausible_results
from outagestats.prediction.model import LogStatistics, read_model
from outagestats.prediction.places import stage_places
from outagestats.settings import Settings
from outagestats.warehouse.builder import Warehouse

_LEVELS = {"section": "section", "zone": "zone", "class": "equipment_class"}
_SHAPE = ["from_node", "to_node", "device", "x", "y"]


def store_model_results(warehouse: Warehouse, workspace: Workspace, settings: Settings) -> None:
    """Fill the tables of the model's predictions, for the expected and the conservative rates."""
    log_statistics = LogStatistics.read(warehouse)
    observed, minutes = log_statistics.observed, log_statistics.momentary_minutes
    reference = read_reference(workspace.reference_dir, settings.layouts)
    scenarios, assumptions = read_model(workspace.network_dir, settings, reference, log_statistics)
    # In the order of the tables' keys.
    for scenario, network in sorted(scenarios.items()):
        indices = Indices(Engine(network, settings.prediction, minutes))
        sections = indices.sections(of_own_feeder=True)
        failures = indices.feeders[MEASURES] + unmodelled_losses(network, observed)
        for table, rows in (
            ("core.model_sections", sections.loc[:, :"repair_from"].join(network.sections[_SHAPE])),
            ("marts.predicted_loads", indices.load_points()),
            ("marts.predicted_contributions", _contributions(sections)),
            ("marts.modelled_failures", failures.reset_index()),
        ):
            warehouse.add(table, rows.assign(scenario=scenario))
        if scenario == "expected":
            stage_places(warehouse, network, indices)
            warehouse.add("marts.calibration", calibrate(network, indices.feeders, observed))
            assumptions += implausible_results(indices.feeders)
    warehouse.add("audit.assumptions", assumption_rows(assumptions))


def _contributions(sections: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(
        add_up(sections, ["feeder", column]).rename(columns={column: "part"}).assign(level=level)
        for level, column in _LEVELS.items()
    )
