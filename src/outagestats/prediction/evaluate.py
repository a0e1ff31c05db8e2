"""The `predict` command: evaluates one network model, and stores nothing."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError
from rapidfuzz import process, utils

from outagestats.common.errors import OutagestatsError
from outagestats.common.toml_problems import validation_problem
from outagestats.language import Message
from outagestats.language.stored import assumption_rows
from outagestats.network import lookups
from outagestats.network.calibration import calibrate
from outagestats.network.engine import Engine
from outagestats.network.indices import Indices, add_up
from outagestats.network.plausibility import implausible_results
from outagestats.prediction.context import open_context
from outagestats.results import PredictResult
from outagestats.settings import Prediction


@dataclass(frozen=True)
class PredictRequest:
    """The options of `predict`; None where one was not given."""

    momentary_minutes: float | None
    settings: dict[str, Any]
    load_point: str | None
    section: str | None


def predict_network(folder: Path, root: Path | None, request: PredictRequest) -> PredictResult:
    """Evaluate the model in a folder, with the settings and rates of the workspace at `root`."""
    with open_context(root, request.momentary_minutes) as (context, _):
        log_statistics, minutes = context.log_statistics, context.momentary_minutes
    options = _with_options(context.settings.prediction, request)
    network = context.read_network(folder)
    engine = Engine(network, options, minutes)
    indices = Indices(engine)
    context.assumptions += implausible_results(indices.feeders)
    sections = indices.sections()
    calibration = cut_sets = zone = None
    if log_statistics:
        calibration = calibrate(network, indices.feeders, log_statistics.observed)
    if request.load_point is not None:
        position = position_of(network.load_points["load"], request.load_point)
        cut_sets = lookups.cut_sets(engine, position)
    if request.section is not None:
        zone = lookups.zone_of(engine, position_of(network.sections["section"], request.section))
    return PredictResult(
        system=indices.system.rename(None),
        feeders=indices.feeders.reset_index(),
        loads=indices.load_points(),
        sections=sections,
        zones=add_up(sections, ["zone", "feeder"]),
        classes=add_up(sections, ["equipment_class"]),
        sensitivities=indices.sensitivities(),
        calibration=calibration,
        cut_sets=cut_sets,
        zone=zone,
        settings={"momentary_minutes": minutes, **options.model_dump()},
        assumptions=assumption_rows(context.assumptions),
    )


def _with_options(settings: Prediction, request: PredictRequest) -> Prediction:
    given = {name: value for name, value in request.settings.items() if value is not None}
    try:
        return Prediction(**settings.model_dump() | given)
    except ValidationError as error:
        problem = error.errors()[0]
        cause = Message("{problem}.", problem=validation_problem(problem))
        remedy = Message("Correct it, or leave it out.")
        raise OutagestatsError(f"{problem['loc'][0]} {problem['input']}", cause, remedy) from error


def position_of(names: pd.Series, wanted: str) -> int:
    """Return the position of a name. One that is not there is refused, with the nearest names."""
    if (is_wanted := names == wanted).any():
        return int(is_wanted.argmax())
    matches = process.extract(wanted, names.tolist(), processor=utils.default_process, limit=3)
    place = Message("{kind:@model_name} '{name}'", kind=names.name, name=wanted)
    remedy = Message("The nearest are: {names}.", names=[name for name, _, _ in matches])
    raise OutagestatsError(place, Message("is not in the model."), remedy)
