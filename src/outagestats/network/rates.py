"""Fills the rates and repair times that a model leaves empty."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from outagestats.common.categories import LINE_CLASSES
from outagestats.language import Message
from outagestats.network.model import Network
from outagestats.network.structure import Problem, records

_KEYS = ["feeder", "equipment_class"]


def fill_rates(network: Network, logged: pd.DataFrame | None, typical: pd.DataFrame) -> Network:
    """Fill each section's rate and repair time from the log, or else from the typical values.

    A class's rate is in failures a year for each km of line, or for each unit of other equipment.
    The columns `rate_from` and `repair_from` say `model`, `log` or `typical`. What nothing gives
    stays NaN.

    Args:
        logged: By feeder and class: `rate`, `exposure_unit` and `mttr_expected_h`.
        typical: By class: `rate_typical` and `repair_typical_h`.
    """
    sections = network.sections
    rates, times_h = {"model": sections["failures_per_year"]}, {"model": sections["repair_h"]}
    if sections[["failures_per_year", "repair_h"]].isna().any(axis=None):
        quantity = sections["length_km"].where(sections["equipment_class"].isin(LINE_CLASSES), 1)
        if logged is not None:
            own = sections[_KEYS].merge(logged.astype(dict.fromkeys(_KEYS, "str")), "left", _KEYS)
            # With no inventory, the log knows only the rate of the whole feeder: share it out.
            in_feeder = quantity.groupby([sections[key] for key in _KEYS]).transform("sum")
            exposed = quantity / in_feeder.where(own["exposure_unit"] == "feeder_years", 1)
            rates["log"] = own["rate"] * exposed.mask(quantity == 0, 0)
            times_h["log"] = own["mttr_expected_h"]
        usual = typical.set_index("equipment_class").reindex(sections["equipment_class"])
        rates["typical"] = quantity * usual["rate_typical"].to_numpy(float)
        times_h["typical"] = usual["repair_typical_h"].astype(float).set_axis(sections.index)
    rate, rate_from = _first_known(rates)
    repair_h, repair_from = _first_known(times_h)
    filled = sections.assign(
        failures_per_year=rate, repair_h=repair_h, rate_from=rate_from, repair_from=repair_from
    )
    return replace(network, sections=filled)


def find_missing_rates(network: Network) -> Iterator[Problem]:
    """Find the sections that `fill_rates` left incomplete. One that never fails needs no repair."""
    sections = network.sections
    rate = sections["failures_per_year"]
    for row in records(sections[rate.isna() | ((rate > 0) & sections["repair_h"].isna())]):
        column = "failures_per_year" if np.isnan(row.failures_per_year) else "repair_h"
        if pd.isna(row.equipment_class):
            advice = Message("and no equipment_class to look it up by: give either")
        elif row.equipment_class in LINE_CLASSES and np.isnan(row.length_km):
            advice = Message("and no length_km to work it out from: give either")
        else:
            advice = Message(
                "and neither the log nor the typical rates know '{name}': give it",
                name=row.equipment_class,
            )
        if column == "failures_per_year":
            advice = Message("{advice} (0 if it never fails)", advice=advice)
        message = Message(
            "section '{section}' has no {column}, {advice}",
            section=row.section,
            column=column,
            advice=advice,
        )
        yield Problem("sections", row.source_row, message)


def _first_known(candidates: dict[str, pd.Series]) -> tuple[pd.Series, pd.Series]:
    values = np.array([column.to_numpy(float) for column in candidates.values()])
    choice = np.isnan(values).argmin(axis=0)
    chosen = pd.Series(values[choice, np.arange(len(choice))])
    origins = pd.Series(pd.array(list(candidates), dtype="str").take(choice))
    return chosen, origins.where(chosen.notna())
