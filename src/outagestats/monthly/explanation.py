"""Follows a verdict down to the rows of the logs."""

import math
from datetime import date
from pathlib import Path

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.results import Explanation
from outagestats.warehouse.feeder_names import read_feeder_names
from outagestats.warehouse.published import read_published
from outagestats.warehouse.reader import Reader, read_sql

PERIODS = ("year_to_date", "rolling_year")
_FIGURE = "scope = ? and scope_id = ? and month = ?"


def explain_verdict(path: Path, name: str, month: date | None, period: str) -> Explanation:
    if period not in PERIODS:
        raise OutagestatsError(
            f"period '{period}'", "has no verdict.", f"Use {' or '.join(PERIODS)}."
        )
    with read_published(path) as warehouse:
        month = _choose_month(warehouse, path, month)
        scope, scope_id = _find_scope(warehouse, name)
        verdicts = warehouse.table("marts.compliance", _FIGURE, scope, scope_id, month)
        if verdicts.empty:
            raise OutagestatsError(
                f"Feeder '{scope_id}'",
                f"has no verdict for {month:%Y-%m}: the register has it from a later date.",
                "Give a later --month, or correct its valid_from.",
            )
        start = warehouse.value("select period_start_of(?::date, ?)", month, period)
        months, interruptions, rejections = (
            warehouse.frame(read_sql(f"explain.{part}"), scope, scope_id, start, month)
            for part in ("months", "interruptions", "rejections")
        )
        _check_sums(path, verdicts[verdicts["period"] == period], interruptions)
        files = sorted({*interruptions["source_file"], *rejections["source_file"]})
        return Explanation(
            scope=scope,
            scope_id=scope_id,
            month=month,
            period=period,
            verdicts=verdicts,
            rule_set=warehouse.table(
                "core.rule_sets", "rule_set = ?", verdicts["rule_set"][0]
            ).iloc[0],
            months=months,
            interruptions=interruptions,
            rejections=rejections,
            files=warehouse.table(
                "audit.loads", "status = 'in_force' and list_contains(?, source_file)", files
            ),
            restatements=warehouse.table(
                "audit.restatements",
                f"{_FIGURE} and period = ? and metric like '%regulated%'",
                *(scope, scope_id, month, period),
            ),
            run=warehouse.table("audit.runs", "outcome = 'published'").iloc[-1],
        )


def _choose_month(warehouse: Reader, path: Path, asked: date | None) -> date:
    months = [month for (month,) in warehouse.execute("select month from core.months")]
    if not months:
        raise OutagestatsError(path, "holds no figures.", "Add a log, and run again.")
    month: date = asked or warehouse.value("select run_month from core.parameters")
    if month not in months:
        raise OutagestatsError(
            f"--month {month:%Y-%m}",
            "that month was not observed, and has no verdict.",
            f"The observed months lie between {min(months):%Y-%m} and {max(months):%Y-%m}.",
        )
    return month


def _find_scope(warehouse: Reader, name: str) -> tuple[str, str]:
    """A feeder may be spelt in any way that a log could spell it."""
    names = read_feeder_names(warehouse)
    feeder = names.resolve(pd.Series([name], dtype="str"))[0]
    if warehouse.execute("from core.feeder_months where feeder = ? limit 1", feeder):
        return "feeder", feeder
    if name.casefold() in ("network", "red"):
        return "network", "network"
    nearest = names.feeder_rows()["nearest_feeder"].dropna()
    raise OutagestatsError(
        f"Feeder '{name}'",
        "is in none of the observed months.",
        (f"Did you mean '{nearest.iloc[0]}'? " if len(nearest) else "")
        + "Give a feeder, or `network`; substations have no verdict.",
    )


def _check_sums(path: Path, verdicts: pd.DataFrame, interruptions: pd.DataFrame) -> None:
    """An explanation that does not add up must not be shown as one."""
    for verdict in verdicts.dropna(subset="value").to_dict("records"):
        total = math.fsum(interruptions[verdict["metric"]])
        if not math.isclose(total, verdict["value"], rel_tol=1e-9, abs_tol=1e-12):
            raise OutagestatsError(
                path,
                f"its rows add up to {total:.9g}, but its {verdict['metric']} is "
                f"{verdict['value']:.9g}: a table was changed after the run.",
                "Run again, which rebuilds the figures from the stored logs.",
            )
