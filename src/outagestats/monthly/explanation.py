"""Follows a verdict down to the rows of the logs."""

import math
from datetime import date
from pathlib import Path

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.folding import fold_words
from outagestats.language import Message, joined
from outagestats.results import Explanation
from outagestats.warehouse.feeder_names import read_feeder_names
from outagestats.warehouse.published import read_published
from outagestats.warehouse.reader import Reader, read_sql

PERIODS = ("year_to_date", "rolling_year")
_FIGURE = "scope = ? and scope_id = ? and month = ?"


def explain_verdict(path: Path, name: str, month: date | None, period: str) -> Explanation:
    """Return a feeder's or the network's verdict, with the months and the rows behind it."""
    if period not in PERIODS:
        raise OutagestatsError(
            Message("period '{name}'", name=period),
            Message("has no verdict."),
            Message("Use year_to_date or rolling_year."),
        )
    with read_published(path) as warehouse:
        month = _choose_month(warehouse, path, month)
        scope, scope_id = _find_scope(warehouse, name)
        verdicts = warehouse.table("marts.compliance", _FIGURE, scope, scope_id, month)
        if verdicts.empty:
            raise OutagestatsError(
                Message("Feeder '{name}'", name=scope_id),
                Message(
                    "has no verdict for {month}: the register has it from a later date.",
                    month=f"{month:%Y-%m}",
                ),
                Message("Give a later --month, or correct its valid_from."),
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
            corrections=warehouse.frame(
                read_sql("explain.corrections"), scope, scope_id, start, month
            ),
        )


def _choose_month(warehouse: Reader, path: Path, asked: date | None) -> date:
    months = [month for (month,) in warehouse.execute("select month from core.months")]
    if not months:
        raise OutagestatsError(
            path, Message("holds no figures."), Message("Add a log, and run again.")
        )
    month: date = asked or warehouse.value("select run_month from core.parameters")
    if month not in months:
        raise OutagestatsError(
            f"--month {month:%Y-%m}",
            Message("that month was not observed, and has no verdict."),
            Message(
                "The observed months lie between {first:%Y-%m} and {last:%Y-%m}.",
                first=min(months),
                last=max(months),
            ),
        )
    return month


def _find_scope(warehouse: Reader, name: str) -> tuple[str, str]:
    """Find the feeder, spelt in any way that a log could spell it, or else the network."""
    names = read_feeder_names(warehouse)
    feeder = names.resolve(pd.Series([name], dtype="str"))[0]
    if warehouse.execute("from core.feeder_months where feeder = ? limit 1", feeder):
        return "feeder", feeder
    if fold_words(name) in ("network", "whole network", "red", "red completa"):
        return "network", "network"
    nearest = names.feeder_rows()["nearest_feeder"].dropna()
    hint = Message("Did you mean '{name}'?", name=nearest.iloc[0]) if len(nearest) else None
    raise OutagestatsError(
        Message("Feeder '{name}'", name=name),
        Message("is in none of the observed months."),
        joined([hint, Message("Give a feeder, or `network`; substations have no verdict.")]),
    )


def _check_sums(path: Path, verdicts: pd.DataFrame, interruptions: pd.DataFrame) -> None:
    """Refuse an explanation whose rows do not add up to its verdict's value."""
    for verdict in verdicts.dropna(subset="value").to_dict("records"):
        total = math.fsum(interruptions[verdict["metric"]])
        if not math.isclose(total, verdict["value"], rel_tol=1e-9, abs_tol=1e-12):
            raise OutagestatsError(
                path,
                Message(
                    "its rows add up to {total:.9g}, but its {metric} is {value:.9g}: a table was "
                    "changed after the run.",
                    total=total,
                    metric=verdict["metric"],
                    value=verdict["value"],
                ),
                Message("Run again, which rebuilds the figures from the stored logs."),
            )
