"""Says what each input column holds, and in which units. Layouts give only its headings."""

import math
import re
from collections.abc import Mapping
from typing import Literal

Kind = Literal["text", "number", "count", "flag", "date", "time", "duration"]

# Columns named after a figure that the file states, or after an origin that a 0/1 marks.
STATED_PREFIX = "stated_"
ORIGIN_FLAG_PREFIX = "origin_is_"

# The columns that can make up each moment: whole, date, time.
START_COLUMNS = ("started_at", "start_date", "start_time")
END_COLUMNS = ("ended_at", "end_date", "end_time")
OWN_DURATION_UNITS = {
    "duration_h": "hours",
    "duration_min": "minutes",
    "duration_s": "seconds",
    "duration_days": "days",
}
# The last is for a heading that names no unit.
DURATION_COLUMNS = (*OWN_DURATION_UNITS, "duration")
# Divided by the customers out, it stands in for the duration.
CUSTOMER_MINUTES = "customer_minutes"
# Where an interruption was, and whom it reached. No index of a feeder needs them.
PLACE_COLUMNS = ("asset", "device", "location", "consumers")
# These may hold a person's name, so the reports that are mailed do not quote their cells.
PERSONAL_COLUMNS = ("asset", "location", "consumers")
SIZE_COLUMNS = ("kva_out", "customers_out")
KVA_COLUMNS = ("kva_out", "installed_kva", "kva")
# The kW for each kVA, as ELEPCO files it.
DEFAULT_POWER_FACTOR = 0.95
# From 0 to 1.
PROBABILITY_COLUMNS = (
    *("device_failure_probability", "success_probability"),
    *("score", "condition_score", "score_after"),
)
_MONEY_COLUMNS = ("cost_usd", "failure_cost_usd")
COORDINATE_COLUMNS = ("x", "y")

SECOND_US = 1e6
MINUTE_US = 60 * SECOND_US
HOUR_US = 60 * MINUTE_US
DAY_US = 24 * HOUR_US

_COLUMNS_BY_KIND: dict[Kind, tuple[str, ...]] = {
    "date": ("started_at", "ended_at", "start_date", "end_date", "valid_from"),
    "time": ("start_time", "end_time"),
    "duration": DURATION_COLUMNS,
    "flag": ("force_majeure", "mandatory"),
    "count": ("customers_out", "customers_served", "customers"),
    "number": (
        *("kva_out", "installed_kva", "length_km", "average_kw", "quantity"),
        *("rate_low", "rate_typical", "rate_high", "repair_typical_h", "default_share"),
        *("failures_per_year", "temporary_per_year", "repair_h", "switching_h", "kva"),
        *("labour_h", "risk_reduction", "rate_reduction", "weight", "load_mw"),
        CUSTOMER_MINUTES,
        *_MONEY_COLUMNS,
        *PROBABILITY_COLUMNS,
        *COORDINATE_COLUMNS,
    ),
}
_KINDS = {column: kind for kind, columns in _COLUMNS_BY_KIND.items() for column in columns}


def _sizes(spellings: Mapping[str, float]) -> dict[str, float]:
    return {word: size for words, size in spellings.items() for word in words.split()}


# Each unit's spellings, with its size in the unit that we store.
TIME_UNITS_US = _sizes(
    {
        "d dia dias day days": DAY_US,
        "h hr hrs hs hora horas hour hours": HOUR_US,
        "m mn min mins minuto minutos minute minutes": MINUTE_US,
        "s seg segs sec secs segundo segundos second seconds": SECOND_US,
    }
)
_KVA = _sizes({"va": 0.001, "kva kvas": 1, "mva mvas": 1000})
KW_UNITS = _sizes(
    {
        "w watts vatios": 0.001,
        "kw kws kilowatts kilovatios": 1,
        "mw mws megawatts megavatios": 1000,
        "gw": 1e6,
    }
)
_KM = _sizes(
    {
        "km kms kilometros": 1,
        "m mts metros meters metres": 0.001,
        "mi miles millas": 1.609344,
        "ft feet pies": 0.0003048,
        "kft": 0.3048,
    }
)
_CUSTOMERS = _sizes(
    {"cliente clientes consumidor consumidores usuario usuarios customer customers": 1}
)
_HOURS = {word: size / HOUR_US for word, size in TIME_UNITS_US.items()}
_PERCENT = {"%": 0.01}
_UNITS = {
    CUSTOMER_MINUTES: {word: size / MINUTE_US for word, size in TIME_UNITS_US.items()},
    **dict.fromkeys(_COLUMNS_BY_KIND["count"], _CUSTOMERS),
    **dict.fromkeys(DURATION_COLUMNS, TIME_UNITS_US),
    "length_km": _KM,
    "quantity": _KM | _sizes({"u ud uds unidad unidades unit units": 1}),
    "average_kw": KW_UNITS,
    "load_mw": {word: size / 1000 for word, size in KW_UNITS.items()},
    **dict.fromkeys(("repair_typical_h", "repair_h", "switching_h"), _HOURS),
    # A day of labour has no set length, so it cannot be read.
    "labour_h": {word: size if size <= 1 else math.nan for word, size in _HOURS.items()},
    **dict.fromkeys(_MONEY_COLUMNS, _sizes({"usd $ dolares": 1})),
    **dict.fromkeys(("default_share", *PROBABILITY_COLUMNS), _PERCENT),
}
UNIT_WORDS = frozenset(word for units in (_KVA, *_UNITS.values()) for word in units)

# What a heading may say of its whole column, in lower case and without accents.
SCALES = {
    re.compile(
        r"(?<![a-z])(?:miles|millares|thousands?)(?![a-z])"
        r"|(?<![a-z])[x\u00d7*] ?1[., ]?000(?![\d.,])"
        r"|(?<![\d.,])000'?s?(?![\w.,])|10\^3"
    ): 1e3,
    re.compile(r"(?<![a-z])(?:millones|millions?)(?![a-z])"): 1e6,
}
TIME_ZONE = re.compile(
    r"(?<![a-z])(?:utc|gmt|zulu|(?<=[(\[])z(?=[)\]]))(?![a-z])"
    r"(?: ?(?P<sign>[-+\u2212\u2013]) ?(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?"
)


def kind_of(column: str) -> Kind:
    """Return the kind of value that a column holds."""
    if column.startswith((STATED_PREFIX, ORIGIN_FLAG_PREFIX)):
        return "number"
    return _KINDS.get(column, "text")


def units_of(column: str, power_factor: float = DEFAULT_POWER_FACTOR) -> Mapping[str, float]:
    """Return the units that a column may be given in, each with its size in our own unit."""
    if column in KVA_COLUMNS:
        return _KVA | {word: size_kw / power_factor for word, size_kw in KW_UNITS.items()}
    return _UNITS.get(column, {})
