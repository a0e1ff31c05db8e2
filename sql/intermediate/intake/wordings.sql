-- One row per distinct wording in the loads in force: how many rows that count have it, and its
-- first use.
select
    origin_text,
    cause,
    cause_detail,
    description,
    subsystem_text,
    equipment_text,
    feeder_class_text,
    extent_text,
    count(*) - count(counted_row_id) as row_count,
    min(started_at) as first_started_at
from intermediate.corrected_log_rows
semi join intermediate.loads using (load_id)
left join core.superseded_rows using (row_id)
group by all
