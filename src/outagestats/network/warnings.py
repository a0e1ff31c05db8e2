"""What a sound model made us assume, and what in it looks like a slip."""

from collections.abc import Iterator

import pandas as pd

from outagestats.language.legacy import few
from outagestats.network.forest import NONE
from outagestats.network.indices import SIZES
from outagestats.network.model import Network

# A row of audit.assumptions: code, is_warning, message.
Assumption = tuple[str, bool, str]
_WEIGHS = {"customers": "SAIFI and SAIDI", "kva": "FMIK and TTIK", "average_kw": "ENS"}
_ORIGINS = {"log": "the log", "typical": "typical values"}

_NAMED = 3


def find_doubts(network: Network) -> Iterator[Assumption]:
    sections, loads, ties = network.sections, network.loads, network.ties
    failing = sections["failures_per_year"] > 0
    for origin, words in _ORIGINS.items():
        rates = (sections["rate_from"] == origin).sum()
        times = ((sections["repair_from"] == origin) & failing).sum()
        if rates or times:
            message = (
                f"The model takes {rates:,} rate(s) and {times:,} repair time(s) from {words}."
            )
            yield f"model_{origin}_rates", False, message
    for size in SIZES:
        if loads[size].isna().all():
            yield (
                "model_sizes",
                False,
                f"No load has {size}, so the model gives no {_WEIGHS[size]}.",
            )
        elif lacking := name_few(loads["load"][loads[size].isna()]):
            yield "model_sizes", True, f"{_WEIGHS[size]} leave out loads with no {size}: {lacking}."
    is_switched = sections["device"].notna() & (network.forest.parent != NONE)
    devices = sections["section"][is_switched & sections["lacks_switching_h"]]
    if untimed := name_few(pd.concat([devices, ties["tie"][ties["lacks_switching_h"]]])):
        yield "model_defaults", False, f"With no switching_h, these take 1 hour: {untimed}."
    if sure := name_few(ties["tie"][ties["lacks_success_probability"]]):
        yield (
            "model_defaults",
            False,
            f"With no success_probability, these ties never fail: {sure}.",
        )
    if at_source := name_few(loads["load"][loads["end"] == NONE]):
        message = f"Loads at a source are never off, and count in no feeder: {at_source}."
        yield "model_source_loads", True, message
    if empty := name_few(sections["feeder"][~sections["feeder"].isin(loads["feeder"].unique())]):
        yield "model_no_loads", True, f"Feeders with no load have no indices: {empty}."
    is_idle = sections["device"].isna() & (sections["device_failure_probability"] > 0)
    if idle := name_few(sections["section"][is_idle]):
        message = f"device_failure_probability does nothing on a section with no device: {idle}."
        yield "model_no_device", True, message


def as_rows(assumptions: list[Assumption]) -> pd.DataFrame:
    return pd.DataFrame(assumptions, columns=["code", "is_warning", "message"])


def name_few(names: pd.Series) -> str:
    """The first few distinct ones, for a message; "" if there are none."""
    distinct = names.unique()
    return few(list(distinct[:_NAMED]), len(distinct))
