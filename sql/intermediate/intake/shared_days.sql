-- One row per day that has rows in more than one load or sheet: only there can exports overlap.
select day
from (
    select distinct started_at::date as day, load_id, source_sheet
    from intermediate.corrected_log_rows
    semi join intermediate.loads using (load_id)
)
group by day
having count(*) > 1
