-- One row per failure: the sustained, internal, unplanned stages of one incident on one feeder.
-- The stages of one incident on one feeder are one failure.
with unplanned as not materialized (
    from core.interruptions where is_sustained and origin = 'unplanned'
)

select incident_id, feeder, equipment_class, month, started_at, duration_h, 1 as stages
from unplanned
anti join intermediate.staged_incidents using (incident_id)
union all
select
    incident_id,
    feeder,
    coalesce(
        arg_min(nullif(equipment_class, 'unclassified'), (started_at, row_id)), 'unclassified'
    ),
    min(month),
    min(started_at),
    case when not bool_or(is_open) then hours_between(min(started_at), max(ended_at)) end,
    count(*)
from unplanned
semi join intermediate.staged_incidents using (incident_id)
group by incident_id, feeder
