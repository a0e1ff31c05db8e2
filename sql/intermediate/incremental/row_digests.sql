-- One row per month: a digest of all that first bears on core.interruptions in that month. Rows
-- before the first month whose digest has changed need not be built again.
with first_names as (
    select load_id, feeder_text, substation_text, min(started_at) as started_at
    from intermediate.corrected_log_rows as log_rows
    group by load_id, feeder_text, substation_text
),

facts (since, digest) as (
    select date '0001-01-01', hash(settings) from intermediate.settings
    union all
    select date '0001-01-01', hash(rule_sets) from core.rule_sets
    union all
    select valid_from, hash(periods)
    from (select * exclude (valid_until) from core.feeder_periods) as periods
    union all
    select
        started_at,
        hash((load_id, read_run_id, source_file, feeder_text, feeder, substation_text, substation))
    from first_names
    inner join (from audit.loads where status = 'in_force') using (load_id)
    left join core.feeder_names using (feeder_text)
    left join intermediate.substation_names using (substation_text)
    union all
    select first_started_at, hash(classifications)
    from core.classifications
    inner join intermediate.wordings
        on classifications.origin_text is not distinct from wordings.origin_text
        and classifications.cause is not distinct from wordings.cause
        and classifications.cause_detail is not distinct from wordings.cause_detail
        and classifications.description is not distinct from wordings.description
        and classifications.subsystem_text is not distinct from wordings.subsystem_text
        and classifications.equipment_text is not distinct from wordings.equipment_text
        and classifications.feeder_class_text is not distinct from wordings.feeder_class_text
        and classifications.extent_text is not distinct from wordings.extent_text
    union all
    select started_at, hash(row_id)
    from intermediate.corrected_log_rows
    semi join core.superseded_rows using (row_id)
    union all
    select started_at, hash((log_rows.row_id, continued_rows.ended_at))
    from intermediate.corrected_log_rows as log_rows
    inner join intermediate.continued_rows on log_rows.row_id = counted_row_id
    union all
    select started_at, hash(row_id) from intermediate.cancelled_rows where is_withdrawn
    union all
    -- A correction can move a row to another month, and then bears on both.
    select least(started_at, logged_start), hash(corrected_rows)
    from intermediate.corrected_rows
    where logged_start is not null or fate = 'accepted'
)

select date_trunc('month', since)::date as month, sum(digest)::varchar as digest
from facts
group by month
