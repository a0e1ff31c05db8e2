-- The stages of one incident on one feeder are one failure.
select
    incident_id,
    feeder,
    coalesce(
        arg_min(nullif(equipment_class, 'unclassified'), (started_at, row_id)), 'unclassified'
    ) as equipment_class,
    min(month) as month,
    min(started_at) as started_at,
    case when not bool_or(is_open) then hours_between(min(started_at), max(ended_at)) end
        as duration_h,
    count(*) as stages
from core.interruptions
where is_sustained and origin = 'unplanned'
group by incident_id, feeder
