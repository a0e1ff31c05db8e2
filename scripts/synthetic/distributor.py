"""A synthetic distributor and its interruptions, drawn from rates that are known."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

# Chosen so that no recloser fails, as four seeds in five would have it.
SEED = 2025
FIRST_DAY, END_DAY = datetime(2018, 1, 1), datetime(2023, 11, 1)
YEARS = (END_DAY - FIRST_DAY).days / 365.25
# Two feeders are extended by a fifth on this day, so that the register has dated rows.
EXTENSION_DAY, EXTENSION_FACTOR, EXTENDED = datetime(2021, 1, 1), 1.2, ("0203", "0302")

STORMS_PER_YEAR = 5
STORM_SHARE_OF_LINE_FAILURES = 0.25
# Relative risk by month, highest in the rains of February to April.
SEASON = np.array([1.2, 1.5, 1.7, 1.5, 1.0, 0.6, 0.6, 0.7, 0.6, 0.8, 0.9, 0.9])


@dataclass(frozen=True)
class Feeder:
    """A feeder, at its first size. `line_stress` multiplies the usual rate of its lines."""

    code: str
    substation: str
    is_urban: bool
    base_kva: float
    base_km: float
    line_stress: float

    @property
    def kw_per_kva(self) -> float:
        """The average load per installed kVA."""
        return 0.3 if self.is_urban else 0.18

    def growth(self, moment: datetime) -> float:
        """Return its size at a moment, relative to its first size."""
        return EXTENSION_FACTOR if self.code in EXTENDED and moment >= EXTENSION_DAY else 1

    def kva(self, moment: datetime) -> float:
        """Return its installed kVA at a moment."""
        return round(self.base_kva * self.growth(moment))

    def customers(self, moment: datetime) -> int:
        """Return its customers at a moment."""
        return round(self.kva(moment) * (0.7 if self.is_urban else 1.1))

    def quantities(self, moment: datetime) -> dict[str, float]:
        """Return its km or units of each equipment class at a moment."""
        km = round(self.base_km * self.growth(moment), 1)
        transformers = round(self.kva(moment) / (45 if self.is_urban else 15))
        return {
            "overhead_line": km,
            "transformer": transformers,
            "fuse_cutout": transformers,
            "fuse": round(km * 0.6),
            "switch": 8,
            "recloser": 1 if self.is_urban else 2,
        }

    def true_rates(self) -> dict[str, float]:
        """Return failures a year per km or unit; for low voltage, per feeder."""
        return {
            "overhead_line": round(0.07 * self.line_stress, 4),
            "transformer": 0.012,
            "fuse_cutout": 0.003,
            "fuse": 0.03,
            "switch": 0.01,
            "recloser": 0.002,
            "low_voltage": 9.0,
        }


FEEDERS = (
    Feeder("0101", "CENTRO", True, 9800, 24, 1.2),
    Feeder("0102", "CENTRO", True, 12400, 31, 1.0),
    Feeder("0103", "CENTRO", True, 7600, 18, 0.8),
    Feeder("0104", "CENTRO", True, 8900, 62, 2.8),
    Feeder("0201", "EL VALLE", True, 10200, 48, 1.1),
    Feeder("0202", "EL VALLE", False, 5400, 140, 0.8),
    Feeder("0203", "EL VALLE", False, 4500, 170, 1.0),
    Feeder("0301", "PÁRAMO", False, 3900, 120, 0.7),
    Feeder("0302", "PÁRAMO", False, 5000, 260, 2.5),
    Feeder("0401", "RÍO CLARO", True, 6800, 36, 0.9),
    Feeder("0402", "RÍO CLARO", False, 4700, 210, 1.6),
    Feeder("0403", "RÍO CLARO", False, 3100, 95, 1.0),
)


@dataclass(frozen=True)
class Kind:
    """A kind of interruption: how it is worded, and its mean size and duration."""

    origin: str
    subsystem: str
    wordings: tuple[tuple[str, str], ...]
    mean_share: float
    mean_h: float
    urban_factor: float = 1


_RED = "Red Medio Voltaje"
_STORM_WORDINGS = (("Climáticas", "Descargas atmosféricas"), ("Climáticas", "Viento fuerte"))
_LINE_WORDINGS = (
    ("Ambientales", "Árboles (sin incluir podas)"),
    ("Ambientales", "Aves"),
    ("Terceros", "Choques de vehículos"),
    (_RED, "Línea arrancada"),
    (_RED, "Aislador roto"),
)
FAILURES = {
    "overhead_line": Kind("unplanned", "MT", _LINE_WORDINGS, 0.24, 1.7, urban_factor=2),
    "transformer": Kind("unplanned", "TD", ((_RED, "Transformador quemado"),), 0.005, 5),
    "fuse_cutout": Kind("unplanned", "MT", ((_RED, "Cambiar seccionador"),), 0.005, 2),
    "fuse": Kind("unplanned", "MT", ((_RED, "Cambiar tirafusible"),), 0.02, 1),
    "switch": Kind("unplanned", "MT", ((_RED, "Cuchilla dañada"),), 0.5, 2.5),
    "recloser": Kind("unplanned", "MT", ((_RED, "Reconectador averiado"),), 0.5, 3),
    "low_voltage": Kind("unplanned", "BT", (("Red Bajo Voltaje", "Acometida rota"),), 0.003, 3),
}
_PLANNED_WORDINGS = (
    ("Mantenimiento", "Mantenimiento preventivo"),
    ("Ampliaciones y Mejoras", "Ampliación"),
)
PLANNED = Kind("planned", "MT", _PLANNED_WORDINGS, 0.08, 3)
MOMENTARY = Kind("unplanned", "MT", ((_RED, "Falla transitoria"),), 0.6, 0.01)
TRANSMITTER = Kind("transmitter", "ST", (("Transmisor", "Falla en el sistema nacional"),), 1, 0.6)


@dataclass(frozen=True)
class Row:
    """One stage of an interruption."""

    incident: int
    feeder: Feeder
    kind: Kind
    cause: str
    detail: str
    start: datetime
    end: datetime
    kva_out: float
    asset: str = ""
    device: str = ""
    consumers: str = ""

    @property
    def hours(self) -> float:
        """The stage's duration."""
        return (self.end - self.start).total_seconds() / 3600

    @property
    def installed_kva(self) -> float:
        """The feeder's kVA when the stage began."""
        return self.feeder.kva(self.start)

    @property
    def customers_out(self) -> int:
        """The customers off, in proportion to the kVA out."""
        return round(self.feeder.customers(self.start) * self.kva_out / self.installed_kva)

    @property
    def fmik(self) -> float:
        """What the stage adds to its feeder's FMIK, which is 0 if it is momentary."""
        is_sustained = self.end - self.start > timedelta(minutes=3)
        return is_sustained * self.kva_out / self.installed_kva


def simulate(seed: int = SEED) -> list[Row]:
    """Draw every row of the history, in order of start."""
    rng = np.random.default_rng(seed)
    storms = _moments(rng, STORMS_PER_YEAR, is_seasonal=True)
    storm_strengths = rng.gamma(2, 1 / 2, len(storms))
    stormy_line = replace(FAILURES["overhead_line"], wordings=_STORM_WORDINGS)
    substations = dict.fromkeys(feeder.substation for feeder in FEEDERS)
    blackouts = {substation: _moments(rng, 0.8) for substation in substations}

    events: list[tuple[datetime, Feeder, Kind]] = []
    for feeder in FEEDERS:
        for name, rate in feeder.true_rates().items():
            is_line = name == "overhead_line"
            largest = feeder.quantities(END_DAY).get(name, 1)
            calm_share = 1 - STORM_SHARE_OF_LINE_FAILURES * is_line
            for moment in _moments(rng, rate * largest * calm_share, is_seasonal=is_line):
                if rng.random() < feeder.quantities(moment).get(name, 1) / largest:
                    events.append((moment, feeder, FAILURES[name]))
        for storm, strength in zip(storms, storm_strengths, strict=True):
            yearly = (
                feeder.true_rates()["overhead_line"] * feeder.quantities(storm)["overhead_line"]
            )
            hits = rng.poisson(yearly * STORM_SHARE_OF_LINE_FAILURES / STORMS_PER_YEAR * strength)
            delays = (timedelta(seconds=int(s)) for s in rng.integers(0, 6 * 3600, hits))
            events += [(storm + delay, feeder, stormy_line) for delay in delays]
        events += [(moment, feeder, PLANNED) for moment in _moments(rng, 10)]
        events += [(moment, feeder, MOMENTARY) for moment in _moments(rng, 3, is_seasonal=True)]
        events += [(moment, feeder, TRANSMITTER) for moment in blackouts[feeder.substation]]

    events.sort(key=lambda event: (event[0], event[1].code))
    return [
        row
        for incident, (start, feeder, kind) in enumerate(events, start=1)
        if start < END_DAY
        for row in _stages(rng, incident, start, feeder, kind)
    ]


def _moments(
    rng: np.random.Generator, per_year: float, is_seasonal: bool = False
) -> list[datetime]:
    """Draw a Poisson process over the history, thinned by season but with its yearly mean kept."""
    risk = SEASON / SEASON.mean() if is_seasonal else np.ones(12)
    span_s = int((END_DAY - FIRST_DAY).total_seconds())
    offsets_s = np.sort(rng.integers(0, span_s, rng.poisson(per_year * risk.max() * YEARS)))
    moments = [FIRST_DAY + timedelta(seconds=int(offset)) for offset in offsets_s]
    return [moment for moment in moments if rng.random() < risk[moment.month - 1] / risk.max()]


def _stages(
    rng: np.random.Generator, incident: int, start: datetime, feeder: Feeder, kind: Kind
) -> list[Row]:
    cause, detail = kind.wordings[rng.integers(len(kind.wordings))]
    # A short urban feeder has few fuses, so a line fault takes more of it.
    mean_share = kind.mean_share * (kind.urban_factor if feeder.is_urban else 1)
    share = 1 if mean_share == 1 else rng.beta(0.9, 0.9 * (1 - mean_share) / mean_share)
    kva_out = min(max(5, round(share * feeder.kva(start) / 2.5) * 2.5), feeder.kva(start))
    seconds = rng.lognormal(np.log(kind.mean_h * 3600) - 0.7**2 / 2, 0.7)
    seconds = min(seconds, 180) if kind is MOMENTARY else max(seconds, 240)
    end = start + timedelta(seconds=round(seconds))
    whole = Row(incident, feeder, kind, cause, detail, start, end, kva_out)
    if kind.origin != "unplanned" or kva_out < 1000 or seconds < 1800 or rng.random() < 0.6:
        return [whole]
    # Switching brings most of the load back before the repair ends.
    switched_kva = round(kva_out * 0.6 / 2.5) * 2.5
    return [
        replace(whole, kva_out=switched_kva, end=start + timedelta(seconds=round(seconds / 3))),
        replace(whole, kva_out=kva_out - switched_kva),
    ]
