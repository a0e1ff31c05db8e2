"""The basic wage (SBU), in which fines are counted.

The shipped wages come from third-party payroll tables, and not from the ministry's own decrees.
"""

import pandas as pd

from outagestats.common.assets import REFERENCE_DIR


def known_wages(setting: float | dict[int, float] | None) -> pd.DataFrame:
    """Return the rows of intermediate.known_wages. A wage with no year is that of every year."""
    shipped = pd.read_csv(REFERENCE_DIR / "basic_wages.csv", encoding="utf-8")
    usual = dict(zip(shipped["year"], shipped["basic_wage_usd"], strict=True))
    own: dict[int | None, float] = {}
    if isinstance(setting, dict):
        own.update(setting.items())
    elif setting:
        own[None] = setting
    wages = usual | own
    return pd.DataFrame(
        {
            "year": pd.array(list(wages), dtype="Int64"),
            "basic_wage_usd": pd.array(list(wages.values()), dtype="float64"),
            "shipped_usd": pd.array([usual.get(year) for year in wages], dtype="Float64"),
            "is_setting": [year in own for year in wages],
        }
    )
