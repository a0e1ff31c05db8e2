"""Writes a synthetic workspace of ten years: `make_log.py WORKSPACE ROWS [FEEDERS]`.

The last month goes to next_month.csv, outside logs/, so that a monthly run can be timed.
"""

import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

ORIGINS = {"Interna No Programada": 0.7, "Interna Programada": 0.27, "Transmisor": 0.03}
CAUSES = dict.fromkeys(["Otras", "Climáticas", "Ambientales", "Terceros", "Red Medio Voltaje"], 0.2)
CLASSES = {"overhead_line": 0.5, "transformer": 0.3, "fuse": 0.15, "fuse_cutout": 0.05}
TEN_YEARS_S = 3653 * 86_400

rng = np.random.default_rng(2024)


def draw(shares: dict[str, float], count: int) -> pd.Categorical:
    """Draw categories in these shares."""
    codes = rng.choice(len(shares), count, p=list(shares.values()))
    return pd.Categorical.from_codes(codes, list(shares))


def draw_register(count: int) -> pd.DataFrame:
    """Draw a register of `count` feeders."""
    register = pd.DataFrame({"feeder": [f"{number:04}" for number in range(count)]})
    register["substation"] = [f"SE{number // 6:03}" for number in range(count)]
    register["feeder_class"] = draw({"high_density": 0.5, "low_density": 0.5}, count)
    register["installed_kva"] = 5.0 * rng.integers(400, 4000, count)
    register["customers"] = (0.7 * register["installed_kva"]).astype(int)
    register["length_km"] = rng.integers(5, 400, count)
    return register


def draw_log(register: pd.DataFrame, rows: int) -> pd.DataFrame:
    """Draw interruptions on the register's feeders."""
    proneness = rng.dirichlet(np.full(len(register), 3))
    feeder = draw(dict(zip(register["feeder"], proneness, strict=True)), rows)
    share_out = rng.beta(0.2, 8, rows)
    kva_out = (register["installed_kva"].to_numpy()[feeder.codes] * share_out // 5 * 5).clip(5)
    started_at = np.datetime64("2015-01-01", "s") + np.sort(rng.integers(TEN_YEARS_S, size=rows))
    duration_s = (1 + rng.lognormal(8, 1.3, rows)).clip(max=200_000).astype(int)
    origin, cause = draw(ORIGINS, rows), draw(CAUSES, rows)
    cause[origin.codes > 0] = "Otras"
    return pd.DataFrame(
        {
            "number": np.arange(rows),
            "feeder": feeder,
            "started_at": started_at,
            "ended_at": started_at + duration_s,
            "kva_out": kva_out,
            "customers_out": (0.7 * kva_out).astype(int),
            "origin": origin,
            "cause": cause,
            "equipment_class": draw(CLASSES, rows),
        }
    )


def write(workspace: Path, rows: int, feeders: int = 1000) -> None:
    """Write a workspace, and its next month's log beside logs/."""
    (workspace / "logs").mkdir(parents=True, exist_ok=True)
    register = draw_register(feeders)
    register.to_csv(workspace / "feeders.csv", index=False)
    log = duckdb.from_df(draw_log(register, rows))
    log = log.select("format('I{:08}', number) as interruption_id, * exclude (number)")
    log.filter("started_at < '2024-12-01'").write_csv(str(workspace / "logs" / "history.csv"))
    log.filter("started_at >= '2024-12-01'").write_csv(str(workspace / "next_month.csv"))


if __name__ == "__main__":
    write(Path(sys.argv[1]), *map(int, sys.argv[2:]))
