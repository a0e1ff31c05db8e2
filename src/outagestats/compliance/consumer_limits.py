"""Chooses the limits on consumers' FIC and DIC. None is shipped, as we could not obtain them."""

from collections.abc import Sequence

import pandas as pd

from outagestats.compliance.rule_sets import RuleSet
from outagestats.settings import LimitsByVoltage

_TYPES = dict.fromkeys(("rule_set", "voltage_level", "metric", "limit_source"), "str")


def consumer_limit_rows(rule_sets: Sequence[RuleSet], settings: LimitsByVoltage) -> pd.DataFrame:
    """Return a row for each rule set, voltage level and metric. A limit in the settings wins."""
    chosen = {
        (rule_set.name, level, metric): (source, limit)
        for rule_set in rule_sets
        for source, by_level in (("rule_set", rule_set.consumer_limits), ("settings", settings))
        for level, limits in by_level.items()
        for metric, limit in limits.model_dump(exclude_none=True).items()
    }
    rows = [(*key, *value) for key, value in chosen.items()]
    types = _TYPES | {"limit_value": "float64"}
    return pd.DataFrame(rows, columns=list(types)).astype(types)
