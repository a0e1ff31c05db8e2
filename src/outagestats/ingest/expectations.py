"""Runs rules as a Great Expectations suite, and returns the rows that break each."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from outagestats.errors import OutagestatsError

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
    """

    code: str
    field: str
    reason: str
    expectation: str
    arguments: Mapping[str, Any]
    is_fatal: bool = True


def find_violations(
    rows: pd.DataFrame, rules: Sequence[Rule], place: str
) -> dict[Rule, NDArray[np.int64]]:
    """The index labels of the rows that break each rule."""
    if rows.empty:
        return {rule: np.array([], dtype=np.int64) for rule in rules}
    results = {
        result.expectation_config.meta["rule"]: result
        for result in _validate(rows, rules)
        if result.expectation_config
    }
    violations = {}
    for number, rule in enumerate(rules):
        # An expectation that crashes reports no rows, which must not pass for "no bad rows".
        outcome = results[number].result if number in results else {}
        labels = outcome.get("unexpected_index_list")
        if labels is None or len(labels) != outcome.get("unexpected_count"):
            raise OutagestatsError(
                place,
                f"the check '{rule.code}' on {rule.field} could not run, so no row is trusted.",
                "Install the tested versions in constraints.txt. If it persists, report it as a "
                "fault in outagestats.",
            )
        violations[rule] = np.array(labels, dtype=np.int64)
    return violations


def _validate(rows: pd.DataFrame, rules: Sequence[Rule]) -> list["ExpectationValidationResult"]:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    # Imported here because it takes seconds.
    import great_expectations as gx
    from great_expectations import expectations
    from great_expectations.data_context.types import base

    context = gx.get_context(
        mode="ephemeral",
        project_config=base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            analytics_enabled=False,
            progress_bars=base.ProgressBarsConfig(globally=False),
        ),
    )
    asset = context.data_sources.add_pandas("input").add_dataframe_asset("rows")
    batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": rows})
    suite = gx.ExpectationSuite(
        name="rules",
        expectations=[
            getattr(expectations, rule.expectation)(**rule.arguments, meta={"rule": number})
            for number, rule in enumerate(rules)
        ],
    )
    return list(batch.validate(suite, result_format="COMPLETE").results)
