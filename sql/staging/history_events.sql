-- The failures, and the planned work on lines, that fall in the history; and whether the
-- inventory had any such equipment on that day.
with events as (
    select incident_id, feeder, equipment_class, month, started_at, duration_h, true as is_failure
    from core.failures
    union all
    select incident_id, feeder, equipment_class, min(month), min(started_at), null, false
    from core.interruptions
    where is_sustained and origin = 'planned' and is_line(equipment_class)
    group by incident_id, feeder, equipment_class
)

select events.*, coalesce(stock.quantity > 0, false) as is_in_stock
from events
semi join staging.history_months using (feeder, month)
left join core.equipment_periods as stock
    on events.feeder = stock.feeder
    and events.equipment_class = stock.equipment_class
    and events.started_at::date >= stock.valid_from
    and events.started_at::date < stock.valid_until
