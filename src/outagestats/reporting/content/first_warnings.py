"""Chooses the warnings for page one: those that could change a verdict, the gravest first."""

from outagestats.language.stored import translated_column
from outagestats.reporting.figures import RUN_MONTH
from outagestats.warehouse.reader import Reader

_GRAVEST_FIRST = [
    *("form_held_back", "own_rule_set", "rule_set_chosen", "log_missing", "left_out_rows"),
    *("more_left_out_rows", "unknown_values", "doubt_decides", "more_doubts_decide"),
    *("class_decides", "silent_scopes"),
]
# These cannot change a recorded verdict, or page one says them in other words. Any other warning
# is shown, so that a new kind is not hidden by mistake.
_LEFT_OFF = [
    *("later_regulation", "year_incomplete", "short_history", "short_forecast", "methods_differ"),
    *("no_network_customers", "no_feeder_customers", "failures_left_out", "unclassified"),
    *("rows_without_size", "model_unknown_feeders", "model_size", "model_sizes", "model_table"),
    *("model_calibration", "model_defaults", "model_source_loads", "model_no_loads"),
    *("model_no_device", "model_no_history"),
]
_ROLLING_YEAR_START = f"period_start_of({RUN_MONTH}, 'rolling_year')"
# Three warnings count the rows of every year. They are shown if a row is in the rolling year.
_WARNINGS = f"""
    from audit.assumptions
    where is_warning and code not in $2 and (
        code not in ('rejected_rows', 'open_interruptions', 'doubtful_rows') or code in (
            select if(why_left_out = 'rejected', 'rejected_rows', 'open_interruptions')
            from audit.left_out_rows
            where latest_month >= {_ROLLING_YEAR_START} and earliest_month <= {RUN_MONTH}
            union
            select 'doubtful_rows'
            from core.interruptions
            semi join audit.findings using (source_file, source_row)
            where month >= {_ROLLING_YEAR_START}
        )
    )
    order by list_position($1, code) nulls last, code, message
"""


def warnings_on_verdicts(warehouse: Reader) -> list[str]:
    """Return the warnings for page one, in the current language."""
    return translated_column(warehouse.frame(_WARNINGS, _GRAVEST_FIRST, _LEFT_OFF), "message")
