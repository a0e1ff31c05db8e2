"""The `predict` command: evaluates one network model, and stores nothing."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError
from rapidfuzz import process, utils

from outagestats.errors import OutagestatsError
from outagestats.job.model import History, load_model
from outagestats.network import lookups
from outagestats.network.calibration import calibrate
from outagestats.network.doubts import as_rows
from outagestats.network.engine import Engine
from outagestats.network.indices import Indices, add_up
from outagestats.results import PredictResult
from outagestats.settings import Prediction, read_settings
from outagestats.workspace import Workspace

_MOMENTARY_MINUTES = 3.0


@dataclass(frozen=True)
class Question:
    """The options of `predict`; None where one was not given."""

    momentary_minutes: float | None
    settings: dict[str, Any]
    load: str | None
    section: str | None


def predict_network(folder: Path, root: Path | None, question: Question) -> PredictResult:
    workspace = Workspace.at(root) if root else None
    settings = read_settings(workspace)
    history = _read_history(workspace) if workspace else None
    options = _with_options(settings.prediction, question)
    minutes = question.momentary_minutes
    if minutes is None:
        minutes = history.momentary_minutes if history else _MOMENTARY_MINUTES
    if not 0 <= minutes < np.inf:
        raise OutagestatsError(f"momentary_minutes {minutes}", "is no time.", "Give 0 or more.")

    model = load_model(folder, settings, workspace.reference_dir if workspace else None, history)
    network = model.scenarios["expected"]
    engine = Engine(network, options, minutes)
    indices = Indices(engine)
    sections = indices.sections()
    cut_sets = zone = None
    if question.load is not None:
        cut_sets = lookups.cut_sets(engine, _find(network.loads["load"], question.load))
    if question.section is not None:
        zone = lookups.zone_of(engine, _find(network.sections["section"], question.section))
    assumptions = model.assumptions
    if workspace and not history:
        message = "The workspace has no history yet, so it lends only its settings: run it first."
        assumptions.append(("model_no_history", True, message))
    if not workspace and (sections["rate_from"] == "typical").any():
        assumptions.append(
            ("model_no_history", False, "With --workspace, rates come from its log.")
        )
    return PredictResult(
        system=indices.system.rename(None),
        feeders=indices.feeders.reset_index(),
        loads=indices.loads(),
        sections=sections,
        zones=add_up(sections, ["zone", "feeder"]),
        classes=add_up(sections, ["equipment_class"]),
        sensitivities=indices.sensitivities(),
        calibration=calibrate(network, indices.feeders, history.observed) if history else None,
        cut_sets=cut_sets,
        zone=zone,
        settings={"momentary_minutes": minutes, **options.model_dump()},
        assumptions=as_rows(assumptions),
    )


def _read_history(workspace: Workspace) -> History | None:
    # Imported here, so that a model on its own need not wait for DuckDB.
    from outagestats.warehouse.published import read_published

    if not workspace.warehouse_path.exists():
        return None
    with read_published(workspace.warehouse_path) as warehouse:
        has_run = warehouse.value("select count(run_month) from core.parameters")
        return History.read(warehouse) if has_run else None


def _with_options(settings: Prediction, question: Question) -> Prediction:
    given = {name: value for name, value in question.settings.items() if value is not None}
    try:
        return Prediction(**settings.model_dump() | given)
    except ValidationError as error:
        fault = error.errors()[0]
        raise OutagestatsError(
            f"{fault['loc'][0]} {fault['input']}",
            f"{fault['msg']}.",
            "Correct it, or leave it out.",
        ) from error


def _find(names: pd.Series, wanted: str) -> int:
    if (is_wanted := names == wanted).any():
        return int(is_wanted.argmax())
    nearest = process.extract(wanted, names.tolist(), processor=utils.default_process, limit=3)
    raise OutagestatsError(
        f"{names.name} '{wanted}'",
        "is not in the model.",
        f"The nearest are: {', '.join(name for name, _, _ in nearest)}.",
    )
