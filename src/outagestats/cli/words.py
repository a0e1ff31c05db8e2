"""How the screens name periods and indices, and write numbers, verdicts and assumptions."""

from collections.abc import Mapping

import pandas as pd
from rich.table import Table
from rich.text import Text

from outagestats.cli.terminal import plain, table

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
    "caidi_h": "CAIDI h",
    "asai": "ASAI",
    "maifi": "MAIFI",
    "aens_kwh": "AENS kWh",
    "ens_kwh": "ENS kWh",
}
CALIBRATION_COLUMNS = {
    "feeder": ("Feeder", ""),
    "fmik_predicted": ("FMIK model", ".2f"),
    "fmik_observed": ("FMIK log", ".2f"),
    "ttik_predicted_h": ("TTIK h model", ".2f"),
    "ttik_observed_h": ("TTIK h log", ".2f"),
    "rate_factor": ("Rates x", ".2f"),
    "time_factor": ("Times x", ".2f"),
}
_VERDICT_STYLES = {"breach": "bold red", "class_needed": "yellow", "pass": "green", "open": ""}


def number(value: float, spec: str, blank: str = "unknown") -> str:
    return blank if pd.isna(value) else format(value, spec)


def frame_table(
    rows: pd.DataFrame, columns: Mapping[str, tuple[str, str]], blank: str = "unknown"
) -> Table:
    """`columns` gives each one's title and its format, which is "" for text."""
    specs = [spec for _, spec in columns.values()]
    texts = [position for position, spec in enumerate(specs) if not spec]
    grid = table([title for title, _ in columns.values()], left_aligned=texts)
    for row in rows[list(columns)].itertuples(index=False):
        cells = zip(row, specs, strict=True)
        grid.add_row(*(plain(number(cell, spec, blank)) for cell, spec in cells))
    return grid


def judged(value: float, limit: float, verdict: str, decimals: int) -> Text:
    # "7.00 breach" against a limit of 7 would look like a mistake.
    looks_equal = verdict == "breach" and round(value, decimals) == limit
    text = number(value, ".10g" if looks_equal else f".{decimals}f")
    return plain(f"{text} {verdict.replace('_', ' '):6}", _VERDICT_STYLES[verdict])


def assumptions_grid(assumptions: pd.DataFrame) -> Table:
    grid = Table.grid(padding=(0, 1))
    grid.add_column(no_wrap=True)
    grid.add_column()
    grid.add_column(overflow="fold")
    for label, style, is_warning in (("Warning", "yellow", True), ("Assumed", "", False)):
        messages = assumptions["message"][assumptions["is_warning"] == is_warning]
        for position, message in enumerate(messages):
            grid.add_row(plain("" if position else label, "bold"), "-", plain(message, style))
    return grid
