"""Reads the tables of maintenance tasks and of reclosers' condition scores."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.names import Names, name_key
from outagestats.ingest.rules import must_not_be
from outagestats.ingest.side_tables import SideTable, read_named_table
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Message
from outagestats.settings import LayoutEntry

_DUPLICATE = Message("repeats an earlier row: give each its own name")


def read_tasks(
    path: Path, entries: Sequence[LayoutEntry], vocabulary: Vocabulary, feeders: Names | None
) -> SideTable:
    """Read the tasks. `work` is missing unless it is one of ours and decides the effect."""

    def normalise(rows: pd.DataFrame) -> pd.DataFrame:
        work = vocabulary.translate("work", rows["work"]).mask(rows["rate_reduction"].notna())
        has_effect = work.notna() | rows["rate_reduction"].notna()
        return vocabulary.with_equipment_classes(rows).assign(
            work=work,
            component=Names().resolve(rows["component"]),
            feeder=feeders.resolve(rows["feeder"]) if feeders else rows["feeder"],
            is_repeated=rows["task"].duplicated() & rows["task"].notna(),
            lacks_cost=rows["cost_usd"].isna() & (work != "tree_trimming"),
            lacks_risk=rows["risk_reduction"].isna() & ~has_effect,
        )

    no_risk = Message(
        "is missing: give it, or a rate_reduction, or a work that docs/planning.md lists"
    )
    rules = [
        must_not_be("is_repeated", "duplicate", "task", _DUPLICATE),
        must_not_be("lacks_cost", "missing", "cost_usd", Message("is missing")),
        must_not_be("lacks_risk", "missing", "risk_reduction", no_risk),
    ]
    table = read_named_table(path, "tasks", entries, rules, normalise, ["score"])
    _refuse_if_empty(table)
    rows = table.rows.assign(is_mandatory=table.rows["mandatory"] == 1).drop(columns="mandatory")
    return replace(table, rows=rows)


def read_conditions(path: Path, entries: Sequence[LayoutEntry]) -> SideTable:
    """Read the inspection scores, with each `component` as `name_key` spells it."""

    def normalise(rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows.assign(component=rows["component"].map(name_key, na_action="ignore"))
        return rows.assign(is_repeated=rows.duplicated(["component", "criterion"]))

    rules = [must_not_be("is_repeated", "duplicate", "criterion", _DUPLICATE)]
    table = read_named_table(path, "conditions", entries, rules, normalise, ["score"])
    _refuse_if_empty(table)
    return table


def _refuse_if_empty(table: SideTable) -> None:
    if table.rows.empty:
        remedy = Message("docs/planning.md lists its columns.")
        raise OutagestatsError(table.place, Message("has no rows."), remedy)
