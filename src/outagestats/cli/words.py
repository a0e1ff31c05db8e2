"""How the screens name periods and indices, and write numbers and verdicts."""

import pandas as pd
from rich.text import Text

from outagestats.cli.terminal import plain

PERIOD_TITLES = {
    "month": "Month",
    "year_to_date": "Year to date",
    "rolling_year": "Rolling year",
    "predicted_year": "Predicted year",
}
METRIC_TITLES = {
    "fmik": "FMIK",
    "ttik_h": "TTIK h",
    "fmik_regulated": "FMIK reg.",
    "ttik_regulated_h": "TTIK reg. h",
    "saifi": "SAIFI",
    "saidi_h": "SAIDI h",
    "maifi": "MAIFI",
    "ens_kwh": "ENS kWh",
}
_VERDICT_STYLES = {"breach": "bold red", "class_needed": "yellow", "pass": "green", "open": ""}


def number(value: float, spec: str) -> str:
    return "unknown" if pd.isna(value) else format(value, spec)


def judged(value: float, limit: float, verdict: str, decimals: int) -> Text:
    # "7.00 breach" against a limit of 7 would look like a mistake.
    looks_equal = verdict == "breach" and round(value, decimals) == limit
    text = number(value, ".10g" if looks_equal else f".{decimals}f")
    return plain(f"{text} {verdict.replace('_', ' '):6}", _VERDICT_STYLES[verdict])
