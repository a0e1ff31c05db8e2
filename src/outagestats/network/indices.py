"""Turns the engine's outages into indices: of load points, feeders, the system and sections.

With each load point's sustained interruptions f [1/year] and outage time u [h/year]:

    SAIFI [1/year] = sum(customers * f) / sum(customers); MAIFI likewise, of momentary ones
    SAIDI [h/year] = sum(customers * u) / sum(customers)
    FMIK [1/year] = sum(kVA * f) / sum(kVA)
    TTIK [h/year] = sum(kVA * u) / sum(kVA)
    CAIDI [h] = SAIDI / SAIFI
    ASAI [no unit] = 1 - SAIDI / 8760 h
    ENS [kWh/year] = sum(average kW * u)
    AENS [kWh/year for each customer] = ENS / sum(customers)

CEMI and CELID are the expected shares of customers with many interruptions, and with a long one, if
faults come as a Poisson process. The load exposure is the sum over the sections of their km times
the customers that their faults interrupt.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from outagestats.common.quantities import HOURS_PER_YEAR, Floats
from outagestats.network.engine import Engine, Outages
from outagestats.network.forest import sum_by

# What a load point is weighted by.
SIZES = ("customers", "kva", "average_kw")
# The indices that add up: the load points' weight, the amount weighed, and whether it is a mean.
ADDITIVE = {
    "saifi": ("customers", "sustained", True),
    "saidi_h": ("customers", "hours", True),
    "maifi": ("customers", "momentary", True),
    "fmik": ("kva", "sustained", True),
    "ttik_h": ("kva", "hours", True),
    "ens_kwh": ("average_kw", "hours", False),
}
_RATE_COLUMNS = ("failures_per_year", "rate_from", "repair_h", "repair_from")


class Indices:
    """The indices of one evaluated network.

    An index is NaN where no load point of its scope has the size that it is weighted by.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._sections, self._load_points = engine.network.sections, engine.network.load_points
        self._weights = {size: self._load_points[size].fillna(0).to_numpy(float) for size in SIZES}

    def load_points(self) -> pd.DataFrame:
        """Return each load point's sizes, yearly outages and energy not supplied."""
        outages, load_points = self._by_load_point, self._load_points
        return load_points[["load", "feeder", "node", *SIZES]].assign(
            **outage_columns(outages), ens_kwh=outages.hours * load_points["average_kw"]
        )

    @cached_property
    def feeders(self) -> pd.DataFrame:
        """The sizes and the indices of each feeder, indexed by its name."""
        names = pd.Index(self._sections["feeder"].unique(), name="feeder").sort_values()
        by_load = self._load_point_amounts.groupby(self._load_points["feeder"]).sum(min_count=1)
        by_section = self._section_amounts.groupby(self._sections["feeder"]).sum(min_count=1)
        return _as_indices(by_load.reindex(names).join(by_section))

    @cached_property
    def system(self) -> pd.Series:
        """The sizes and the indices of all feeders together."""
        sums = [self._load_point_amounts.sum(min_count=1), self._section_amounts.sum(min_count=1)]
        return _as_indices(pd.concat(sums).to_frame().T).iloc[0]

    def sections(self, *, of_own_feeder: bool = False) -> pd.DataFrame:
        """Return what each section's faults add to the system's indices, or to its feeder's."""
        zones, sections = self._engine.zones, self._sections
        zone = sections["section"].array.take(zones.top[zones.of_section])
        columns = ["section", "zone", "feeder", "equipment_class", *_RATE_COLUMNS]
        named = sections.assign(zone=zone)[columns]
        return named.assign(**self._contributions(of_own_feeder=of_own_feeder))

    def sensitivities(self) -> pd.DataFrame:
        """Return the percent that each index moves for 1% in a class's rate or repair time."""
        is_counted = _fails_or_has_class(self._sections)
        classes = self._sections["equipment_class"][is_counted]
        by_rate = pd.DataFrame(self._contributions())
        by_repair = pd.DataFrame(self._contributions(hours="repair_hours"))
        # A shorter repair prevents no interruption.
        by_repair[[name for name in ADDITIVE if ADDITIVE[name][1] != "hours"]] *= 0
        columns = {}
        for name, parts in (("rate_elasticity", by_rate), ("repair_elasticity", by_repair)):
            shares = parts[is_counted].groupby(classes, dropna=False).sum(min_count=1)
            shares /= self.system[list(ADDITIVE)].replace(0, np.nan)
            asai = self.system["asai"]
            columns[name] = shares.assign(
                caidi_h=shares["saidi_h"] - shares["saifi"],
                asai=shares["saidi_h"] * (asai - 1) / asai,
                aens_kwh=shares["ens_kwh"] if self.system["customers"] > 0 else np.nan,
            ).stack()
        return pd.DataFrame(columns).rename_axis(["equipment_class", "metric"]).reset_index()

    @cached_property
    def _by_load_point(self) -> Outages[Floats]:
        return self._engine.by_load_point()

    @cached_property
    def _by_section(self) -> dict[str, Outages[Floats]]:
        return {size: self._engine.by_section(self._weights[size]) for size in SIZES}

    def _contributions(
        self, *, of_own_feeder: bool = False, hours: str = "hours"
    ) -> dict[str, Floats]:
        scopes = self.feeders if of_own_feeder else self.system.to_frame().T
        scope = scopes.index.get_indexer(pd.Index(self._sections["feeder"])) if of_own_feeder else 0
        columns = {}
        for name, (size, amount, is_mean) in ADDITIVE.items():
            divisor = np.where(scopes[name].isna(), np.nan, scopes[size] if is_mean else 1)
            amounts = getattr(self._by_section[size], hours if amount == "hours" else amount)
            columns[name] = amounts / divisor[scope]
        return columns

    @cached_property
    def _load_point_amounts(self) -> pd.DataFrame:
        outages, load_points = self._by_load_point, self._load_points
        at_least = _poisson_tail(outages.sustained, self._engine.settings.cemi_interruptions)
        return load_points[list(SIZES)].assign(
            **{name: load_points[s] * getattr(outages, a) for name, (s, a, _) in ADDITIVE.items()},
            cemi=load_points["customers"] * at_least,
            celid=load_points["customers"] * _poisson_tail(outages.long, 1),
        )

    @cached_property
    def _section_amounts(self) -> pd.DataFrame:
        zones, sections = self._engine.zones, self._sections
        own = sum_by(zones.of_load_point, self._weights["customers"], len(zones))
        protector = zones.protector[zones.of_section]
        return sections[["length_km", "failures_per_year"]].assign(
            load_exposure_customer_km=sections["length_km"] * zones.forest.sum_up(own)[protector]
        )


def outage_columns(outages: Outages[Floats]) -> dict[str, Floats]:
    """Return outages as the columns of a table of load points, or of cut sets."""
    return {
        "interruptions_per_year": outages.sustained,
        "outage_h_per_year": outages.hours,
        "mean_duration_h": outages.hours / np.where(outages.sustained, outages.sustained, np.nan),
        "momentary_per_year": outages.momentary,
    }


def add_up(sections: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Sum the rows of `Indices.sections`, such as by zone or by class.

    Sections with no class, such as devices, get no row as a class unless they fail.
    """
    amounts = ["failures_per_year", *ADDITIVE]
    sums = sections.groupby(by, dropna=False, sort=False)[amounts].sum(min_count=1).reset_index()
    if "equipment_class" not in by:
        return sums
    is_kept = sums["equipment_class"].notna() | (sums[amounts] > 0).any(axis=1)
    return sums[is_kept].reset_index(drop=True)


def _fails_or_has_class(sections: pd.DataFrame) -> pd.Series:
    fails = (sections[["failures_per_year", "temporary_per_year"]] > 0).any(axis=1)
    return fails | sections["equipment_class"].notna()


def _as_indices(sums: pd.DataFrame) -> pd.DataFrame:
    totals = sums[list(SIZES)].replace(0, np.nan)
    customers = totals["customers"]
    means = {name: sums[name] / totals[s] for name, (s, _, is_mean) in ADDITIVE.items() if is_mean}
    return sums[[*SIZES, "length_km", "failures_per_year"]].assign(
        **means,
        caidi_h=means["saidi_h"] / means["saifi"].replace(0, np.nan),
        asai=1 - means["saidi_h"] / HOURS_PER_YEAR,
        ens_kwh=sums["ens_kwh"],
        aens_kwh=sums["ens_kwh"] / customers,
        cemi=sums["cemi"] / customers,
        celid=sums["celid"] / customers,
        load_exposure_customer_km=sums["load_exposure_customer_km"].where(customers.notna()),
    )


def _poisson_tail(mean: Floats, count: int) -> Floats:
    """Return the chance of `count` or more. Importing SciPy would take longer than the engine."""
    term, fewer = np.exp(-mean), np.zeros(len(mean))
    for k in range(count):
        fewer, term = fewer + term, term * mean / (k + 1)
    return np.maximum(1 - fewer, 0)
