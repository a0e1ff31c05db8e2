"""Finds the corrections and the excused events that a month's report must account for."""

from dataclasses import dataclass

from outagestats.reporting.figures import ROLLING_YEAR_START, RUN_MONTH, Figures
from outagestats.reporting.wording import Row

_IN_PERIOD = f"between {ROLLING_YEAR_START} and {RUN_MONTH}"
# A correction with no known date may be of this period. One that moves a start out of the period
# still has an effect in it. A plain claim of force majeure is listed with the excused events.
_CORRECTIONS = f"""
    with changed as (
        select
            correction_row,
            bool_or(
                started_at is null or date_trunc('month', started_at) {_IN_PERIOD}
                or row_id in (select row_id from audit.correction_effects where month {_IN_PERIOD})
            ) as is_in_period,
            bool_and(
                corrections_of_row = 1 and field = 'force_majeure'
                and row_id in (select row_id from audit.excused_rows where correction_row > 0)
            ) as is_plain_claim
        from (
            select *, count(*) over (partition by row_id) as corrections_of_row
            from audit.corrected_rows
        )
        group by correction_row
    )
    select
        corrections.*,
        coalesce(is_in_period, date_trunc('month', started_at) {_IN_PERIOD}, true) as is_in_period
    from audit.corrections
    left join changed using (correction_row)
    where is_plain_claim is not true
    order by correction_row
"""
_EXCUSED_EVENTS = """
    select
        incident_id, excused.feeder, correction_row, excused.reason, excused.reference, made_by,
        made_on,
        min(excused.started_at) as started_at,
        min(excused.interruption_id) as interruption_id,
        count(*) as row_count,
        exact_sum(fmik) as fmik,
        exact_sum(ttik_h) as ttik_h,
        exact_sum(network_fmik) as network_fmik,
        exact_sum(network_ttik_h) as network_ttik_h,
        unnest(first(
            { source_file: excused.source_file, source_sheet: excused.source_sheet,
              source_row: excused.source_row, cause: cause, cause_detail: cause_detail,
              cause_group: cause_group }
            order by excused.started_at, row_id
        ))
    from audit.excused_rows as excused
    left join audit.corrections using (correction_row)
    group by
        incident_id, excused.feeder, correction_row, excused.reason, excused.reference, made_by,
        made_on
    order by started_at, excused.feeder, incident_id, correction_row
"""


@dataclass(frozen=True)
class Adjustments:
    """What the figures rest on besides the logs. `others` counts corrections of other periods."""

    applied: list[Row]
    not_applied: list[Row]
    excused: list[Row]
    others: int


def read_adjustments(figures: Figures) -> Adjustments:
    """Read the corrections of the rolling year, and the excused events of the year to date."""
    rows = figures.warehouse.frame(_CORRECTIONS).to_dict("records")
    listed: list[Row] = [row for row in rows if row["is_in_period"]]
    return Adjustments(
        applied=[row for row in listed if row["status"] == "applied"],
        not_applied=[row for row in listed if row["status"] != "applied"],
        excused=list(figures.warehouse.frame(_EXCUSED_EVENTS).to_dict("records")),
        others=len(rows) - len(listed),
    )
