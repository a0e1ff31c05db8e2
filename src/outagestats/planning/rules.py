"""Reads the limits and fines that judge a plan: the last run's, or with no run the files'."""

import math
from pathlib import Path

from outagestats.common.categories import JUDGED_METRICS
from outagestats.common.errors import OutagestatsError
from outagestats.compliance.rule_sets import read_rule_sets
from outagestats.planning.verdicts import Rules
from outagestats.warehouse.reader import Reader


def rules_in_files(reference_dir: Path | None, chosen: str | None) -> Rules:
    """Read the chosen rule set, or else the latest. With no run there is no wage, and no fine."""
    [*_, latest], _ = read_rule_sets(reference_dir, chosen)
    return Rules(latest.name, latest.limits_by_metric(), latest.fine_basic_wages, math.nan, None)


def rules_of_last_run(warehouse: Reader) -> Rules:
    """Read the rules from the warehouse, so that a plan starts from the reported verdicts."""
    [(name, fine_basic_wages, wage_usd, month)] = warehouse.execute(
        "select rule_set, fine_basic_wages, parameters.basic_wage_usd, run_month "
        "from core.parameters inner join core.months on month = run_month "
        "inner join core.rule_sets using (rule_set)"
    )
    rows = warehouse.execute(
        "select limit_class, metric, limit_value from core.limits where rule_set = ?", name
    )
    limits: dict[str, dict[str, float]] = {metric: {} for metric in JUDGED_METRICS}
    for limit_class, metric, value in rows:
        limits[metric][limit_class] = value
    return Rules(name, limits, fine_basic_wages, wage_usd, month.year)


def is_unchanged(rules: Rules, reference_dir: Path | None) -> bool:
    """Tell whether a rule file still gives these rules' name the same limits and fine."""
    try:
        [today], _ = read_rule_sets(reference_dir, rules.name)
    except OutagestatsError:
        # Removed or spoilt. The next run says what is wrong with a spoilt one.
        return False
    has_same_fine = today.fine_basic_wages == rules.fine_basic_wages
    return has_same_fine and today.limits_by_metric() == rules.limits
