"""Runs rules as a Great Expectations suite, and returns the rows that break each."""

import importlib
import os
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Mask
from outagestats.language import Message

_TESTING_BLANKS = ("ExpectColumnValuesToNotBeNull", "ExpectCompoundColumnsToBeUnique")
# Great Expectations keeps its context in a global, and the workbench validates in several threads.
_ONE_SUITE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True, eq=False)
class Rule:
    """One expectation, and what it means when a row breaks it.

    Attributes:
        code: Names the kind of problem; stable, for queries.
        field: The input column to point the user to.
        reason: What is wrong. For a side table, it follows the name of the field.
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
        """The columns that the expectation reads."""
        named = [self.arguments.get(key) for key in ("column", "column_A", "column_B")]
        return [*filter(None, named), *self.arguments.get("column_list", [])]

    def applies_to(self, rows: pd.DataFrame) -> Mask:
        """Tell which rows the expectation tests. Most pass over a row whose cell is blank."""
        is_tested = np.ones(len(rows), dtype=bool)
        if self.expectation not in _TESTING_BLANKS:
            for column in self.columns:
                is_tested &= rows[column].notna().to_numpy()
        return is_tested


Violations = dict[Rule, NDArray[np.int64]]
_last_answers: dict[str, tuple[str, pd.DataFrame, list[NDArray[np.int64]]]] = {}


def import_validator() -> None:
    """Import Great Expectations. It takes seconds, so a run does it while it waits for the disk."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    importlib.import_module("great_expectations")


def find_violations(rows: pd.DataFrame, rules: Sequence[Rule], place: str | Message) -> Violations:
    """Return the index labels of the rows that break each rule.

    An expectation takes 40 ms however few the rows. So a rule with no cell to test is not run, and
    the rules on flags share one expectation, whose rows are then told apart by their flags.
    """
    found = {rule: np.array([], dtype=np.int64) for rule in rules}
    if rows.empty:
        return found
    flags = {rule: rows[rule.flag] for rule in rules if rule.flag}
    suite = [rule for rule in rules if not rule.flag and rule.applies_to(rows).any()]
    if not flags:
        return found | _run_suite(rows, suite, place)
    any_flag = replace(next(iter(flags)), arguments={"column": "any_flag", "value_set": [False]})
    is_flagged = reduce(np.logical_or, (flag.eq(True).to_numpy() for flag in flags.values()))
    found |= _run_suite(rows.assign(any_flag=is_flagged), [any_flag, *suite], place)
    flagged = found.pop(any_flag)
    return found | {rule: flagged[flag.reindex(flagged).eq(True)] for rule, flag in flags.items()}


def find_violations_once(
    rows: pd.DataFrame, rules: Sequence[Rule], place: str | Message
) -> Violations:
    """Do as `find_violations`, but not again for a table that has not changed.

    The workbench runs after each edit, and most edits leave the register as it was.
    """
    suite = repr([(rule.expectation, rule.arguments) for rule in rules])
    last_suite, last_rows, labels = _last_answers.get(str(place), ("", rows, []))
    if suite != last_suite or not rows.equals(last_rows):
        violations = find_violations(rows, rules, place)
        labels = [violations[rule] for rule in rules]
        _last_answers[str(place)] = suite, rows.copy(), labels
    return dict(zip(rules, labels, strict=True))


def find_violations_directly(
    rows: pd.DataFrame, rules: Sequence[Rule], place: str | Message
) -> Violations:
    """Do as `find_violations` for rules on one column, without importing Great Expectations."""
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
    # Great Expectations hashes and copies every column that it is given, and keeps them after.
    tested = {column for rule in rules for column in rule.columns}
    given = pd.DataFrame({name: rows[name] for name in rows if name in tested}, copy=False)
    with _ONE_SUITE_AT_A_TIME:
        results = _validate(given, rules)
    for name in list(given):
        del given[name]
    violations = {}
    for number, rule in enumerate(rules):
        # An expectation that crashes reports no rows, which must not pass for "no bad rows".
        outcome = results.get(number, {})
        labels = outcome.get("unexpected_index_list")
        if labels is None or len(labels) != outcome.get("unexpected_count"):
            cause = Message(
                "the check '{code}' on {field} could not run, so no row is trusted.",
                code=rule.code,
                field=rule.field,
            )
            remedy = Message(
                "Install the tested versions in constraints.txt. If it persists, report it as a "
                "fault in outagestats."
            )
            raise OutagestatsError(place, cause, remedy)
        violations[rule] = np.array(labels, dtype=np.int64)
    return violations


def _validate(rows: pd.DataFrame, rules: Sequence[Rule]) -> dict[int, dict[str, Any]]:
    """Run the suite, and return each outcome by the position of its rule."""
    import_validator()
    import great_expectations as gx
    from great_expectations import expectations
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(mode="ephemeral", project_config=config)
    asset = context.data_sources.add_pandas("input").add_dataframe_asset("rows")
    tests = [
        getattr(expectations, rule.expectation)(**rule.arguments, meta={"rule": number})
        for number, rule in enumerate(rules)
    ]
    suite = gx.ExpectationSuite(name="rules", expectations=tests)
    result_format = {"result_format": "COMPLETE", "return_unexpected_index_query": False}
    batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": rows})
    results = batch.validate(suite, result_format=result_format).results
    return {r.expectation_config.meta["rule"]: r.result for r in results if r.expectation_config}
