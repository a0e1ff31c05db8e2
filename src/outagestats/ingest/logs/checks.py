"""Counts, for each log and rule, the rows that were tested and those that failed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from outagestats.common.quantities import Mask
from outagestats.ingest.expectations import Violations
from outagestats.ingest.fields import DURATION_COLUMNS, ORIGIN_FLAG_PREFIX
from outagestats.ingest.formats.grid import take_rows
from outagestats.ingest.logs.excluded_rows import can_show_cancelling
from outagestats.ingest.logs.log_rules import MINIMUMS
from outagestats.ingest.logs.sheet import LogSheet
from outagestats.ingest.values.spans import MIN_ROWS_FOR_FAR_DATES

_CHECK = ["load_id", "code", "field", "expectation", "is_rejecting"]


def count_checks(
    sheets: Sequence[tuple[int, LogSheet]],
    rows: pd.DataFrame,
    violations: Violations,
    is_accepted: Mask,
) -> pd.DataFrame:
    """Return the rows of raw.checks.

    `sheets` come with their load_id, and `rows` are their rows, one sheet after another. A rule
    that only makes a finding is counted on the accepted rows, as only those get findings.
    """
    bounds = np.cumsum([0, *(len(sheet.rows) for _, sheet in sheets)])
    scopes = [_flag_scopes(sheet) for _, sheet in sheets]
    counts = []
    for rule, labels in violations.items():
        is_counted = is_accepted | rule.is_fatal
        has_failed = np.zeros(len(rows), dtype=bool)
        has_failed[labels] = is_counted[labels]
        is_counted &= rule.applies_to(rows)
        for number, (load_id, _) in enumerate(sheets):
            own = slice(bounds[number], bounds[number + 1])
            in_scope = np.asarray(scopes[number][rule.flag] if rule.flag else True)
            tested = np.count_nonzero(is_counted[own] & in_scope | has_failed[own])
            check = load_id, rule.code, rule.field, rule.expectation, rule.is_fatal
            counts.append((*check, tested, np.count_nonzero(has_failed[own])))
    by_sheet = pd.DataFrame(counts, columns=[*_CHECK, "rows_tested", "rows_failed"])
    return by_sheet.groupby(_CHECK, as_index=False).sum()


def _flag_scopes(sheet: LogSheet) -> dict[str, pd.Series | bool]:
    """Return, for each flag of the rules, the rows that have what it is worked out from.

    On other rows the flag is false without any test, so they must not count as tested.
    """
    table, rows = sheet.table, sheet.rows
    is_given = take_rows(table.text.filter([*MINIMUMS, *DURATION_COLUMNS]).notna(), rows.index)
    has_start, has_id = rows["started_at"].notna(), rows["interruption_id"].notna()
    has_end = rows["has_end"] & rows["ended_at"].notna()
    start_count = has_start.sum() + sheet.set_aside["started_at"].count()
    durations = is_given.filter(DURATION_COLUMNS).to_numpy(bool)
    # Columns of hours and of minutes that were added up are one duration.
    are_parts = any(decision.subject == "duration" for decision in sheet.decisions)
    is_text_file = table.grid.lines is not None
    has_origin_flags = any(name.startswith(ORIGIN_FLAG_PREFIX) for name in table.text.columns)
    return {
        **{f"{column}_is_unread": is_given.get(column, False) for column in MINIMUMS},
        "has_overflow": is_text_file,
        "is_holding_rows": is_text_file,
        "is_uneven": table.has_even_lines,
        "is_named_total": rows["feeder_text"].notna(),
        "has_no_size": True,
        "is_open": True,
        "is_placeholder_end": ~rows["is_open"],
        "end_is_unread": has_start & ~rows["is_open"],
        "is_start_without_time": has_start,
        "is_end_without_time": has_end & rows["has_end_day"],
        "is_long_overnight": has_end & ~rows["has_end_day"] & ~rows["has_duration"],
        "is_duration_different": has_end & rows["has_duration"],
        "is_durations_differ": not are_parts and pd.Series(durations.sum(axis=1) > 1),
        "is_far_date": has_start & (start_count >= MIN_ROWS_FOR_FAR_DATES),
        "is_origin_unclear": has_origin_flags,
        "is_lookalike": has_start & (~has_id | sheet.has_running_ids),
        "is_same_id": has_start & has_id,
        "is_perhaps_cancelled": can_show_cancelling(table),
    }
