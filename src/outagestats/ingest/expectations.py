"""Runs rules as a Great Expectations suite, and returns the rows that break each."""

import importlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from outagestats.common.errors import OutagestatsError
from outagestats.language.messages import Message

if TYPE_CHECKING:
    from great_expectations.core import ExpectationValidationResult


@dataclass(frozen=True, eq=False)
class Rule:
    """One expectation, and what it means when a row breaks it.

    Attributes:
        code: Names the kind of fault; stable, for queries.
        field: The input column to point the user to.
        expectation: The name of a class in `great_expectations.expectations`.
        is_fatal: Whether the row is rejected, or only gets a finding.
        flag: The boolean column, for a rule that only expects one to be false.
    """

    code: str
    field: str
    reason: Message
    expectation: str
    arguments: Mapping[str, Any]
    is_fatal: bool = True
    flag: str | None = None

    @property
    def columns(self) -> list[str]:
        named = [self.arguments.get(key) for key in ("column", "column_A", "column_B")]
        return [*filter(None, named), *self.arguments.get("column_list", [])]


Violations = dict[Rule, NDArray[np.int64]]


def import_validator() -> None:
    """It takes seconds, which a run can spend while it waits for the disk."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    importlib.import_module("great_expectations")


def find_violations(rows: pd.DataFrame, rules: Sequence[Rule], place: str | Message) -> Violations:
    """The index labels of the rows that break each rule."""
    if rows.empty:
        return {rule: np.array([], dtype=np.int64) for rule in rules}
    # An expectation takes 40 ms however few the rows, so all flags share one.
    flags = {rule: rows[rule.flag] for rule in rules if rule.flag in rows}
    if not flags:
        return _run_suite(rows, rules, place)
    any_flag = replace(next(iter(flags)), arguments={"column": "any_flag", "value_set": [False]})
    is_flagged = reduce(np.logical_or, (flag.eq(True).to_numpy() for flag in flags.values()))
    found = _run_suite(
        rows.assign(any_flag=is_flagged),
        [any_flag, *(rule for rule in rules if rule not in flags)],
        place,
    )
    flagged = found[any_flag]
    found |= {rule: flagged[flag.reindex(flagged).eq(True)] for rule, flag in flags.items()}
    return {rule: found[rule] for rule in rules}


def find_violations_directly(
    rows: pd.DataFrame, rules: Sequence[Rule], place: str | Message
) -> Violations:
    """The same answer for rules on one column, without the seconds that the import takes."""
    violations = {}
    for rule in rules:
        values, arguments = rows[rule.arguments["column"]], rule.arguments
        if "value_set" in arguments:
            is_broken = values.notna() & ~values.isin(arguments["value_set"])
        elif "max_value" in arguments:
            is_broken = (values < arguments["min_value"]) | (values > arguments["max_value"])
        else:
            is_broken = values.isna()
        violations[rule] = rows.index[is_broken].to_numpy(np.int64)
    return violations


def _run_suite(rows: pd.DataFrame, rules: Sequence[Rule], place: str | Message) -> Violations:
    # It copies every column that it is given, for each expectation, and holds on to them after.
    tested = {column for rule in rules for column in rule.columns}
    given = pd.DataFrame({name: rows[name] for name in rows if name in tested}, copy=False)
    results = {
        result.expectation_config.meta["rule"]: result
        for result in _validate(given, rules)
        if result.expectation_config
    }
    for name in list(given):
        del given[name]
    violations = {}
    for number, rule in enumerate(rules):
        # An expectation that crashes reports no rows, which must not pass for "no bad rows".
        outcome = results[number].result if number in results else {}
        labels = outcome.get("unexpected_index_list")
        if labels is None or len(labels) != outcome.get("unexpected_count"):
            raise OutagestatsError(
                place,
                Message(
                    "the check '{code}' on {field} could not run, so no row is trusted.",
                    code=rule.code,
                    field=rule.field,
                ),
                Message(
                    "Install the tested versions in constraints.txt. If it persists, report it as "
                    "a fault in outagestats."
                ),
            )
        violations[rule] = np.array(labels, dtype=np.int64)
    return violations


def _validate(rows: pd.DataFrame, rules: Sequence[Rule]) -> list["ExpectationValidationResult"]:
    import_validator()
    from unittest import mock

    import great_expectations as gx
    from great_expectations import expectations
    from great_expectations.data_context.types import base
    from great_expectations.execution_engine import pandas_execution_engine

    context = gx.get_context(
        mode="ephemeral",
        project_config=base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            analytics_enabled=False,
            progress_bars=base.ProgressBarsConfig(globally=False),
        ),
    )
    asset = context.data_sources.add_pandas("input").add_dataframe_asset("rows")
    suite = gx.ExpectationSuite(
        name="rules",
        expectations=[
            getattr(expectations, rule.expectation)(**rule.arguments, meta={"rule": number})
            for number, rule in enumerate(rules)
        ],
    )
    result_format = {"result_format": "COMPLETE", "return_unexpected_index_query": False}
    # Fingerprinting the rows, which nothing here reads, would take longer than testing them.
    with mock.patch.object(pandas_execution_engine, "HASH_THRESHOLD", 0, create=True):
        batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": rows})
        return list(batch.validate(suite, result_format=result_format).results)
