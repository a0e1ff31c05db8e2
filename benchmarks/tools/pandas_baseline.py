"""What an analyst would write in pandas, checking and keeping nothing: `pandas_baseline.py DIR`."""

import sys
from pathlib import Path

import pandas as pd
from scipy import stats


def read_sustained(workspace: Path) -> pd.DataFrame:
    """Read the logs' sustained interruptions."""
    options = {"dtype": {"feeder": "str"}, "parse_dates": ["started_at", "ended_at"]}
    rows = pd.concat([pd.read_csv(path, **options) for path in workspace.glob("logs/*.csv")])
    rows = rows.drop_duplicates(subset=["feeder", "interruption_id", "started_at"])
    rows["duration_h"] = (rows["ended_at"] - rows["started_at"]) / pd.Timedelta(hours=1)
    register = pd.read_csv(workspace / "feeders.csv", dtype={"feeder": "str"})
    rows = rows[rows["duration_h"] > 0.05].merge(register)
    return rows.assign(month=rows["started_at"].dt.to_period("M"))


def monthly_indices(rows: pd.DataFrame) -> pd.DataFrame:
    """Return each feeder's monthly indices."""
    fmik, saifi = rows["kva_out"] / rows["installed_kva"], rows["customers_out"] / rows["customers"]
    hours = rows["duration_h"]
    shares = {"fmik": fmik, "ttik_h": fmik * hours, "saifi": saifi, "saidi_h": saifi * hours}
    return rows.assign(**shares).groupby(["feeder", "month"])[list(shares)].sum()


def failure_rates(rows: pd.DataFrame) -> pd.DataFrame:
    """Return each feeder's failures and repair times, by class."""
    failed = rows[rows["origin"] == "Interna No Programada"].groupby(["feeder", "equipment_class"])
    rates = pd.DataFrame({"failures": failed.size(), "mttr_h": failed["duration_h"].mean()})
    bound = stats.chi2.ppf(0.95, 2 * (rates["failures"] + 1)) / 2
    return rates.assign(upper_per_year=bound / (rows["month"].nunique() / 12))


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    sustained = read_sustained(folder)
    monthly_indices(sustained).to_csv(folder / "baseline_indices.csv")
    failure_rates(sustained).to_csv(folder / "baseline_rates.csv")
