-- One row per interruption of the year to date that is corrected or excused, and feeder that it has
-- or had, with the longer of its durations.
with versions as (
    select row_id, feeder, month, duration_h from intermediate.uncorrected_rows
    union all
    select row_id, feeder, month, duration_h
    from core.interruptions
    semi join intermediate.corrected_rows using (row_id)
    union all
    select row_id, feeder, month, duration_h from audit.excused_rows
)

select row_id, feeder, max(duration_h) as duration_h
from versions
semi join intermediate.year_to_date_months using (month)
where month <= (select run_month from core.parameters)
group by row_id, feeder
