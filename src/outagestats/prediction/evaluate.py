"""The `predict` command: evaluates one network model, and stores nothing."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError
from rapidfuzz import process, utils

from outagestats.common.errors import OutagestatsError
from outagestats.network import lookups
from outagestats.network.calibration import calibrate
from outagestats.network.engine import Engine
from outagestats.network.indices import Indices, add_up
from outagestats.network.warnings import as_rows
from outagestats.prediction.context import open_context
from outagestats.results import PredictResult
from outagestats.settings import Prediction


@dataclass(frozen=True)
class Question:
    """The options of `predict`; None where one was not given."""

    momentary_minutes: float | None
    settings: dict[str, Any]
    load: str | None
    section: str | None


def predict_network(folder: Path, root: Path | None, question: Question) -> PredictResult:
    with open_context(root, question.momentary_minutes) as (context, _):
        history, minutes = context.history, context.momentary_minutes
    options = _with_options(context.settings.prediction, question)
    network, assumptions = context.load(folder)
    engine = Engine(network, options, minutes)
    indices = Indices(engine)
    sections = indices.sections()
    cut_sets = zone = None
    if question.load is not None:
        cut_sets = lookups.cut_sets(engine, find_name(network.loads["load"], question.load))
    if question.section is not None:
        zone = lookups.zone_of(engine, find_name(network.sections["section"], question.section))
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


def find_name(names: pd.Series, wanted: str) -> int:
    if (is_wanted := names == wanted).any():
        return int(is_wanted.argmax())
    nearest = process.extract(wanted, names.tolist(), processor=utils.default_process, limit=3)
    raise OutagestatsError(
        f"{names.name} '{wanted}'",
        "is not in the model.",
        f"The nearest are: {', '.join(name for name, _, _ in nearest)}.",
    )
