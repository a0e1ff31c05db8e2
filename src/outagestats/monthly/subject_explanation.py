"""Follows the figures of a consumer, an asset or a device down to the rows of the logs."""

from datetime import date
from typing import Any

import pandas as pd
from rapidfuzz import fuzz, process, utils

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.warehouse.reader import Reader, read_sql

# The table that has the ids of each kind, in a column of the kind's name.
SUBJECT_TABLES = {
    "consumer": "core.consumers",
    "asset": "marts.asset_failures",
    "device": "marts.device_operations",
}
_CONSUMER = """
    select consumers.*, predicted.* exclude (consumer, scenario, feeder, load)
        rename (fic as predicted_fic, dic_h as predicted_dic_h)
    from core.consumers
    left join (from marts.predicted_consumers where scenario = 'expected' and consumer = $1)
        as predicted using (consumer)
    where consumer = $1 and last_day($2::date) >= valid_from and last_day($2::date) < valid_until
"""
_LEAST_SIMILARITY = 75


def find_ids(warehouse: Reader, kind: str, name: str) -> list[str]:
    """Return the ids of a kind that `name` may mean. One that is spelt just so is the only one."""
    rows = warehouse.execute(
        f"select distinct {kind} from {SUBJECT_TABLES[kind]} where id_key({kind}) = id_key(?)", name
    )
    ids = sorted(id_ for (id_,) in rows)
    return [name] if name in ids else ids


def nearest_id(warehouse: Reader, kinds: list[str], name: str) -> str | None:
    """Return the id of these kinds that is most like `name`, if any is."""
    queries = (f"select distinct {kind} from {SUBJECT_TABLES[kind]} order by 1" for kind in kinds)
    ids = [id_ for query in queries for (id_,) in warehouse.execute(query)]
    best = process.extractOne(
        name,
        ids,
        scorer=fuzz.ratio,
        processor=utils.default_process,
        score_cutoff=_LEAST_SIMILARITY,
    )
    return str(best[0]) if best else None


def consumer_parts(warehouse: Reader, consumer: str, month: date, period: str) -> dict[str, Any]:
    """Return the fields of a consumer's Explanation that are its own."""
    subjects = warehouse.frame(_CONSUMER, consumer, month)
    if subjects.empty:
        raise OutagestatsError(
            Message("Consumer '{name}'", name=consumer),
            Message(
                "has no figures for {month}: it is listed from a later date.",
                month=f"{month:%Y-%m}",
            ),
            Message("Give a later --month, or correct its valid_from."),
        )
    point, feeder = int(subjects["supply_point"][0]), subjects["feeder"][0]
    start = warehouse.value("select period_start_of(?::date, ?)", month, period)
    return {
        "subjects": subjects,
        "verdicts": warehouse.table(
            "marts.consumer_compliance", "consumer = ? and month = ?", consumer, month
        ),
        "months": warehouse.frame(read_sql("explain.consumer_months"), point, start, month),
        "interruptions": warehouse.frame(read_sql("explain.consumer_rows"), point, start, month),
        **{
            part: warehouse.frame(read_sql(f"explain.{part}"), "feeder", feeder, start, month)
            for part in ("rejections", "corrections")
        },
    }


def equipment_parts(warehouse: Reader, kind: str, ids: list[str], month: date) -> dict[str, Any]:
    """Return the same for an asset or a device. Several feeders may have its id."""
    if month != warehouse.value("select run_month from core.parameters"):
        raise OutagestatsError(
            f"--month {month:%Y-%m}",
            Message("assets and devices have figures only for the month of the last run."),
            Message("Leave it out, or run the workspace for that month."),
        )
    subjects = warehouse.table(SUBJECT_TABLES[kind], f"list_contains(?, {kind})", ids)
    named = kind, subjects["feeder"].tolist(), subjects[kind].tolist()
    rows = warehouse.frame(read_sql("explain.equipment_rows"), *named)
    corrections = warehouse.table("audit.corrected_rows")
    place = ["source_file", "source_sheet", "source_row"]
    return {
        "subjects": subjects,
        "interruptions": rows,
        "corrections": corrections.merge(rows[place].astype(corrections[place].dtypes)),
        **{part: pd.DataFrame() for part in ("verdicts", "months", "rejections")},
    }
