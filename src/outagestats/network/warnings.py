"""Lists what a valid model made us assume, and what in it looks like a mistake."""

from collections.abc import Iterator

import pandas as pd

from outagestats.language import Assumption, Message, few
from outagestats.network.forest import NONE
from outagestats.network.model import Network

_INDICES_WEIGHTED_BY = {
    "customers": Message("SAIFI and SAIDI"),
    "kva": Message("FMIK and TTIK"),
    "average_kw": Message("ENS"),
}
_RATE_SOURCES = {"log": Message("from the log"), "typical": Message("from typical values")}


def find_warnings(network: Network) -> Iterator[Assumption]:
    """Yield the assumptions and the warnings about a model whose rates are filled."""
    sections, load_points, ties = network.sections, network.load_points, network.ties
    failing = sections["failures_per_year"] > 0
    for code, source in _RATE_SOURCES.items():
        rates = (sections["rate_from"] == code).sum()
        times = ((sections["repair_from"] == code) & failing).sum()
        if rates or times:
            message = Message(
                "The model takes {rates:,} {rates:rate|rates} and {times:,} "
                "{times:repair time|repair times} {source}.",
                rates=rates,
                times=times,
                source=source,
            )
            yield Assumption(f"model_{code}_rates", False, message)
    for size, indices in _INDICES_WEIGHTED_BY.items():
        if load_points[size].isna().all():
            message = Message(
                "No load has {size}, so the model gives no {indices}.", size=size, indices=indices
            )
            yield Assumption("model_sizes", False, message)
        elif names := name_few(load_points["load"][load_points[size].isna()]):
            message = Message(
                "{indices} leave out loads with no {size}: {names}.",
                indices=indices,
                size=size,
                names=names,
            )
            yield Assumption("model_sizes", True, message)
    is_switched = sections["device"].notna() & (network.forest.parent != NONE)
    devices = sections["section"][is_switched & sections["lacks_switching_h"]]
    if names := name_few(pd.concat([devices, ties["tie"][ties["lacks_switching_h"]]])):
        message = Message("With no switching_h, these take 1 hour: {names}.", names=names)
        yield Assumption("model_defaults", False, message)
    if names := name_few(ties["tie"][ties["lacks_success_probability"]]):
        message = Message(
            "With no success_probability, these ties never fail: {names}.", names=names
        )
        yield Assumption("model_defaults", False, message)
    if names := name_few(load_points["load"][load_points["end"] == NONE]):
        message = Message(
            "Loads at a source are never off, and count in no feeder: {names}.", names=names
        )
        yield Assumption("model_source_loads", True, message)
    feeders = sections["feeder"]
    if names := name_few(feeders[~feeders.isin(load_points["feeder"].unique())]):
        message = Message("Feeders with no load have no indices: {names}.", names=names)
        yield Assumption("model_no_loads", True, message)
    is_idle = sections["device"].isna() & (sections["device_failure_probability"] > 0)
    if names := name_few(sections["section"][is_idle]):
        message = Message(
            "device_failure_probability does nothing on a section with no device: {names}.",
            names=names,
        )
        yield Assumption("model_no_device", True, message)


def name_few(names: pd.Series) -> Message | None:
    """Name the first few distinct values, for a message. Return None if there are none."""
    return few(names.unique().tolist()) if len(names) else None
