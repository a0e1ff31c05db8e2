"""Lists the settings that a plan used, each with its year and source."""

from collections.abc import Collection

import pandas as pd

from outagestats.common.workspace import SETTINGS_NAME
from outagestats.planning.verdicts import Rules
from outagestats.settings import ELEPCO_STUDY, DatedPrice, Settings

ECONOMIC_SETTINGS = ("planning.discount_rate", "planning.life_years", "planning.upkeep_share")
# The source of a default that no study gives.
_ASSUMED = "assumed"
# The source of the basic wage, which the run chose by its year and its settings.
_LAST_RUN = "last run"
_SECTIONS = ("prices", "compliance", "planning", "maintenance")
_COLUMNS = ["setting", "value", "year", "source"]


def settings_rows(settings: Settings, rules: Rules, used: Collection[str]) -> pd.DataFrame:
    """Return the `used` settings as a table, in the order of the settings file."""
    rows = []
    for title in _SECTIONS:
        section = getattr(settings, title)
        for key, value in section:
            if f"{title}.{key}" not in used:
                continue
            row: tuple[float, int | None, str]
            if key == "basic_wage_usd":
                row = rules.basic_wage_usd, rules.year, _LAST_RUN
            elif isinstance(value, DatedPrice):
                row = value.usd, value.year, value.source or SETTINGS_NAME
            elif key in section.model_fields_set:
                row = value, None, SETTINGS_NAME
            elif title == "maintenance" and not key.endswith("wear_removed"):
                row = value, 2022, ELEPCO_STUDY
            else:
                row = value, None, _ASSUMED
            rows.append((f"{title}.{key}", *row))
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"value": float, "year": "Int64"})
