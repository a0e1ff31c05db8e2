"""Synthetic histories to try the forecast on. None is drawn the way the forecast draws.

Interruptions come one by one, with a size and a duration. The climates differ in their storms.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scripts.synthetic import distributor

FIRST_DAY = np.datetime64(distributor.FIRST_DAY, "D")


@dataclass(frozen=True)
class Climate:
    """A distributor and its weather.

    Attributes:
        feeders, yearly_rate: How many feeders, and the median one's calm interruptions a year.
        season: The amplitude of the logarithm of the rate.
        rainy_months: The rate jumps between so many rainy months and the rest; 0 for a wave.
        storms: A year. Each lasts `storm_days`, and hits `storm_reach` of the feeders.
        storm_share: Of all interruptions, on average.
        storm_tail: The Pareto index of a storm's strength; 0 for gamma strengths.
        storm_slowness: How many times longer a repair takes in a storm.
        wet_month_share: Of months; each adds three times the usual faults, as slow as a storm's.
        are_wet_months_local: Each feeder has its own.
        year_spread, feeder_year_spread: Of the log of a year's rate: of all feeders, and of one.
        trend: The yearly growth of the rate.
        blackouts: A year; each takes all of every feeder.
        duration_spread: Of the logarithm of a duration.
    """

    feeders: int = 12
    yearly_rate: float = 25
    season: float = 0.45
    rainy_months: int = 0
    storms: float = 5
    storm_days: int = 1
    storm_reach: float = 1
    storm_share: float = 0.25
    storm_tail: float = 0
    storm_slowness: float = 2
    wet_month_share: float = 0
    are_wet_months_local: bool = False
    year_spread: float = 0
    feeder_year_spread: float = 0
    trend: float = 0
    blackouts: float = 0
    duration_spread: float = 0.8


CLIMATES = {
    "storm days": Climate(),
    "rare great storms": Climate(storms=2.5, storm_tail=2.2, storm_slowness=3, storm_days=2),
    "local storms": Climate(
        feeders=20, storms=14, storm_reach=0.25, storm_days=3, storm_share=0.35
    ),
    "wet months": Climate(storms=0, wet_month_share=0.12, season=0.3),
    "local wet months": Climate(
        storms=0, wet_month_share=0.1, are_wet_months_local=True, yearly_rate=80
    ),
    "wet and dry years": Climate(year_spread=0.15, feeder_year_spread=0.15, season=0.7),
    "monsoon": Climate(season=0.7, rainy_months=6, yearly_rate=50),
    "short rains": Climate(season=0.7, rainy_months=3, yearly_rate=50),
    "ageing, with blackouts": Climate(trend=0.05, blackouts=1, storm_share=0.15),
    "few quiet feeders": Climate(feeders=5, yearly_rate=7, duration_spread=1.1),
    "busy feeders": Climate(yearly_rate=200, storm_share=0.15, storms=8),
    "calm": Climate(storms=0, season=0),
}


def draw_history(climate: Climate, years: int, seed: int) -> pd.DataFrame:
    """Draw a row for each interruption: `feeder`, `day`, the `share` of it lost, and `hours`."""
    rng = np.random.default_rng(seed)
    days = np.arange(FIRST_DAY, FIRST_DAY.astype("datetime64[Y]") + years, dtype="datetime64[D]")
    time = np.arange(len(days)) / 365.25
    year, month = time.astype(int), (days.astype("datetime64[M]") - FIRST_DAY.astype("M8[M]"))
    wave = np.cos(2 * np.pi * (time - rng.random()))
    if climate.rainy_months:
        wave = np.sign(wave - np.cos(np.pi * climate.rainy_months / 12))
    season = np.exp(climate.season * wave)
    season /= season.mean()
    regions = climate.feeders if climate.are_wet_months_local else 1
    is_wet = rng.random((regions, 12 * years)) < climate.wet_month_share
    common = (1 + climate.trend) ** time * rng.lognormal(0, climate.year_spread, years)[year]
    rates = climate.yearly_rate / 365.25 * rng.lognormal(0, 0.6, (climate.feeders, 1))
    own = rng.lognormal(0, climate.feeder_year_spread, (climate.feeders, years))[:, year]
    calm = rates * own * common * season

    stormy = 3 * calm * is_wet[:, month.astype(int)]
    # Storms keep to the wet season even more than other faults do.
    storm_chance = climate.storms / 365.25 * common * season**2 / np.mean(season**2)
    for start in np.flatnonzero(rng.random(len(days)) < storm_chance):
        tail = climate.storm_tail
        strength = (rng.pareto(tail) + 1) * (tail - 1) / tail if tail else rng.gamma(2, 0.5)
        is_hit = rng.random((climate.feeders, 1)) < climate.storm_reach
        yearly = rates * 365.25 * climate.storm_share / (1 - climate.storm_share)
        per_day = yearly / climate.storms / climate.storm_reach / climate.storm_days
        stormy[:, start : start + climate.storm_days] += is_hit * per_day * strength

    mean_share = np.minimum(5 / climate.yearly_rate, 0.4) * rng.lognormal(0, 0.3, climate.feeders)
    mean_h = rng.lognormal(0.2, 0.3, climate.feeders)
    parts = []
    for intensity, slowness in ((calm, 1), (stormy, climate.storm_slowness)):
        cells = np.repeat(np.arange(intensity.size), rng.poisson(intensity).ravel())
        feeder, day = np.divmod(cells, len(days))
        mean = np.minimum(mean_share[feeder], 0.8)
        share = np.maximum(rng.beta(0.7, 0.7 * (1 - mean) / mean), 0.001)
        spread = climate.duration_spread
        hours = slowness * mean_h[feeder] * rng.lognormal(-(spread**2) / 2, spread, len(day))
        parts.append((feeder, day, share, hours))
    for day in np.flatnonzero(rng.random(len(days)) < climate.blackouts / 365.25):
        everyone = np.ones(climate.feeders)
        hours = everyone * rng.exponential(1)
        parts.append((np.arange(climate.feeders), (everyone * day).astype(int), everyone, hours))
    feeder, day, share, hours = map(np.concatenate, zip(*parts, strict=True))
    columns = {"feeder": feeder, "day": days[day], "share": share, "hours": np.maximum(hours, 0.06)}
    return pd.DataFrame(columns)


def draw_sample_history(years: int, seed: int) -> pd.DataFrame:
    """Draw such a history of the demo's distributor, with its planned work and its blackouts."""
    rows = [
        (distributor.FEEDERS.index(row.feeder), row.start, row.fmik, row.hours)
        for row in distributor.simulate(seed)
        if row.fmik and row.start.year < distributor.FIRST_DAY.year + years
    ]
    history = pd.DataFrame(rows, columns=["feeder", "day", "share", "hours"])
    return history.assign(day=history["day"].dt.floor("D"))


def as_forecast_inputs(history: pd.DataFrame, feeders: int, years: int) -> list[pd.DataFrame]:
    """Return what sql/forecast/ would give for equal feeders, with limits near their means."""
    rows = history.assign(fmik=history["share"], ttik_h=history["share"] * history["hours"])
    metrics = ["fmik", "ttik_h"]
    whole = rows.assign(position=0, **{name: rows[name] / feeders for name in metrics})
    rows = pd.concat([whole, rows.assign(position=rows["feeder"] + 1)])
    days = rows.groupby(["position", "day"])[metrics].sum().reset_index()
    calendar = pd.date_range(FIRST_DAY, periods=12 * years, freq="MS", unit="s")
    cells = pd.MultiIndex.from_product([range(feeders + 1), calendar])
    month = days["day"].to_numpy("datetime64[M]").astype("datetime64[s]")
    months = days.groupby(["position", month])[metrics].sum().reindex(cells, fill_value=0)
    months = months.rename_axis(["position", "month"]).reset_index()
    limits = months.groupby("position")[metrics].transform("mean") * 12 * 1.1
    unknown = {"saifi": np.nan, "saidi_h": np.nan}
    months = months.join(limits.add_suffix("_limit")).assign(
        scope=np.where(months["position"] == 0, "network", "feeder"),
        scope_id=months["position"].astype(str),
        is_listed=True,
    )
    return [months.assign(**unknown), days.assign(**unknown)]
