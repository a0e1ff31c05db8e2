"""Warns of a model whose lengths, rates or results are far from those of real feeders.

The usual cause is a unit: metres taken for km, or a rate per foot. The bounds are wide, so that a
feeder that is merely bad gets no warning.
"""

from collections.abc import Iterator

import pandas as pd

from outagestats.common.categories import LINE_CLASSES
from outagestats.language import Assumption, Message
from outagestats.network.model import Network
from outagestats.network.structure import records
from outagestats.network.warnings import name_few

_CODE = "model_implausible"
# How far a rate may lie beyond its class's typical range.
_FAR = 10
_MOST_SECTION_KM, _MOST_FEEDER_KM = 100, 2000
_LEAST_MEAN_KM, _FEW_SECTIONS = 0.001, 10
_MOST_A_YEAR = {"saifi": 50, "fmik": 50, "saidi_h": 200, "ttik_h": 200}


def implausible_inputs(network: Network, typical: pd.DataFrame) -> Iterator[Assumption]:
    """Yield warnings on the lengths and the rates that the model itself gives."""
    sections = network.sections
    lengths_km = sections["length_km"].astype(float)
    is_too_long = (lengths_km > _MOST_SECTION_KM) | (
        lengths_km.groupby(sections["feeder"]).transform("sum") > _MOST_FEEDER_KM
    )
    if names := name_few(sections["feeder"][is_too_long]):
        message = Message(
            "These feeders have a section of over {section_km} km, or over {feeder_km:,} km in "
            "all: {names}. Check that length_km is in km.",
            section_km=_MOST_SECTION_KM,
            feeder_km=_MOST_FEEDER_KM,
            names=names,
        )
        yield Assumption(_CODE, True, message)
    measured_km = lengths_km[lengths_km > 0].groupby(sections["feeder"]).agg(["mean", "size"])
    is_too_short = (measured_km["mean"] < _LEAST_MEAN_KM) & (measured_km["size"] > _FEW_SECTIONS)
    if names := name_few(measured_km.index.to_series()[is_too_short]):
        message = Message(
            "The sections of these feeders are under a metre long on average: {names}. Check that "
            "length_km is in km.",
            names=names,
        )
        yield Assumption(_CODE, True, message)
    yield from _implausible_rates(sections.assign(length_km=lengths_km), typical)


def _implausible_rates(sections: pd.DataFrame, typical: pd.DataFrame) -> Iterator[Assumption]:
    """Compare each feeder's mean rate of each class. A length with no class is of overhead line."""
    given = sections[(sections["rate_from"] == "model") & (sections["failures_per_year"] > 0)]
    is_bare_line = given["equipment_class"].isna() & (given["length_km"] > 0)
    classes = given["equipment_class"].mask(is_bare_line, LINE_CLASSES[0])
    quantity = given["length_km"].where(classes.isin(LINE_CLASSES), 1)
    parts = given[["feeder", "failures_per_year"]].assign(
        equipment_class=classes, quantity=quantity
    )
    sums = parts[quantity > 0].groupby(["feeder", "equipment_class"], as_index=False).sum()
    ranges = typical.set_index("equipment_class")[["rate_low", "rate_high"]].astype(float)
    rates = sums.assign(rate=sums["failures_per_year"] / sums["quantity"])
    rates = rates.join(ranges, "equipment_class")
    is_far = (rates["rate"] > rates["rate_high"] * _FAR) | (
        rates["rate"] < rates["rate_low"] / _FAR
    )
    for name, far in rates[is_far].groupby("equipment_class"):
        first = next(records(far))
        message = Message(
            "The rate of {name:@equipment_class} is far from the typical {low:g} to {high:g} a "
            "year for each {unit}: it is {rate:,.3g} in {names}. Check its unit: "
            "failures_per_year is of a whole section.",
            name=name,
            low=first.rate_low,
            high=first.rate_high,
            unit=Message("km") if name in LINE_CLASSES else Message("unit"),
            rate=first.rate,
            names=name_few(far["feeder"]),
        )
        yield Assumption(_CODE, True, message)


def implausible_results(feeders: pd.DataFrame) -> Iterator[Assumption]:
    """Yield a warning if any feeder's indices are beyond belief. Rows are indexed by feeder."""
    excess = feeders[list(_MOST_A_YEAR)].astype(float).fillna(0) / pd.Series(_MOST_A_YEAR)
    if names := name_few(feeders.index.to_series()[(excess > 1).any(axis=1)]):
        metric = next(name for name in _MOST_A_YEAR if excess[name].max() > 1)
        message = Message(
            "The model's {metric:@metric} reaches {value:,.0f} a year, where real feeders seldom "
            "pass {most}. Check the rates, the lengths and their units in: {names}.",
            metric=metric,
            value=feeders[metric].max(),
            most=_MOST_A_YEAR[metric],
            names=names,
        )
        yield Assumption(_CODE, True, message)
