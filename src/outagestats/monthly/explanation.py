"""Follows a verdict down to the rows of the logs."""

import math
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.folding import fold_words
from outagestats.language import Message, joined
from outagestats.monthly.subject_explanation import (
    SUBJECT_TABLES,
    consumer_parts,
    equipment_parts,
    find_ids,
    nearest_id,
)
from outagestats.results import Explanation
from outagestats.warehouse.feeder_names import read_feeder_names
from outagestats.warehouse.published import read_published
from outagestats.warehouse.reader import Reader, read_sql

PERIODS = ("year_to_date", "rolling_year")
_FIGURE = "scope = ? and scope_id = ? and month = ?"


def explain_verdict(
    path: Path, name: str, month: date | None, period: str, kind: str | None = None
) -> Explanation:
    """Open the warehouse at `path`, and explain what `name` stands for."""
    if period not in PERIODS:
        raise OutagestatsError(
            Message("period '{name}'", name=period),
            Message("has no verdict."),
            Message("Use year_to_date or rolling_year."),
        )
    if kind not in (None, *SUBJECT_TABLES):
        cause, remedy = Message("cannot be explained."), Message("Use consumer, asset or device.")
        raise OutagestatsError(f"kind '{kind}'", cause, remedy)
    with read_published(path) as warehouse:
        explanation = read_explanation(
            warehouse, name, _choose_month(warehouse, path, month), period, kind
        )
    if len(verdicts := explanation.verdicts):
        _check_sums(path, verdicts[verdicts["period"] == period], explanation.interruptions)
    return explanation


def read_explanation(
    warehouse: Reader, name: str, month: date, period: str, kind: str | None
) -> Explanation:
    """Return a verdict or an asset's figures, with the months and the rows behind them."""
    scope, ids = _find_of_kind(warehouse, name, kind) if kind else _find_scope(warehouse, name)
    if scope in ("network", "feeder"):
        parts = _feeder_parts(warehouse, scope, ids[0], month, period)
    elif scope == "consumer":
        parts = consumer_parts(warehouse, ids[0], month, period)
    else:
        parts, period = equipment_parts(warehouse, scope, ids, month), "rolling_year"
    files = {*parts["interruptions"]["source_file"], *parts["rejections"].get("source_file", ())}
    in_force = "rule_set = (select rule_set from core.months where month = ?)"
    return Explanation(
        scope=scope,
        scope_id=ids[0],
        month=month,
        period=period,
        rule_set=warehouse.table("core.rule_sets", in_force, month).iloc[0],
        files=warehouse.table(
            "audit.loads", "status = 'in_force' and list_contains(?, source_file)", sorted(files)
        ),
        restatements=warehouse.table(
            "audit.restatements",
            f"{_FIGURE} and period = ? and (metric like '%regulated%' or scope = 'consumer')",
            *(scope, ids[0], month, period),
        ),
        run=warehouse.table("audit.runs", "outcome = 'published'").iloc[-1],
        **parts,
    )


def _feeder_parts(
    warehouse: Reader, scope: str, scope_id: str, month: date, period: str
) -> dict[str, Any]:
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
    return {"verdicts": verdicts} | {
        part: warehouse.frame(read_sql(f"explain.{part}"), scope, scope_id, start, month)
        for part in ("months", "interruptions", "rejections", "corrections")
    }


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


def _find_scope(warehouse: Reader, name: str) -> tuple[str, list[str]]:
    """Find the feeder, in any spelling of a log; the network; or a consumer, asset or device."""
    names = read_feeder_names(warehouse)
    feeder = names.resolve(pd.Series([name], dtype="str"))[0]
    if warehouse.execute("from core.feeder_months where feeder = ? limit 1", feeder):
        return "feeder", [feeder]
    if fold_words(name) in ("network", "whole network", "red", "red completa"):
        return "network", ["network"]
    if found := _find_subject(warehouse, name, list(SUBJECT_TABLES)):
        return found
    if nearest := nearest_id(warehouse, list(SUBJECT_TABLES), name):
        raise _unknown_subject(name, nearest)
    feeders = names.feeder_rows()["nearest_feeder"].dropna()
    hint = Message("Did you mean '{name}'?", name=feeders.iloc[0]) if len(feeders) else None
    raise OutagestatsError(
        Message("Feeder '{name}'", name=name),
        Message("is in none of the observed months."),
        joined([hint, Message("Give a feeder, or `network`; substations have no verdict.")]),
    )


def _find_of_kind(warehouse: Reader, name: str, kind: str) -> tuple[str, list[str]]:
    """Find a consumer, an asset or a device, where the user has said which it is."""
    if found := _find_subject(warehouse, name, [kind]):
        return found
    raise _unknown_subject(name, nearest_id(warehouse, [kind], name))


def _find_subject(warehouse: Reader, name: str, kinds: list[str]) -> tuple[str, list[str]] | None:
    """Return the first of these kinds that has the id, with its spellings there."""
    for kind in kinds:
        ids = find_ids(warehouse, kind, name)
        if kind == "consumer" and len(ids) > 1:
            cause = Message("may be any of: {ids}.", ids=ids)
            raise OutagestatsError(f"'{name}'", cause, Message("Give one of them."))
        if ids:
            return kind, ids
    return None


def _unknown_subject(name: str, nearest: str | None) -> OutagestatsError:
    hint = Message("Did you mean '{name}'?", name=nearest) if nearest else None
    remedy = Message("Give an id from consumers.csv, or one that a row of the logs names.")
    return OutagestatsError(f"'{name}'", Message("has no figures."), joined([hint, remedy]))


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
