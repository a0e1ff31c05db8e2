-- One row per feeder, class, and whether the inventory had such equipment on the day: its failures
-- in the history, and its planned work on lines.
with events as (
    select feeder, equipment_class, month, started_at, duration_h, true as is_failure
    from core.failures
    union all
    select feeder, equipment_class, min(month), min(started_at), null, false
    from core.interruptions
    where is_sustained and origin = 'planned' and is_line(equipment_class)
    group by incident_id, feeder, equipment_class
)

select
    events.feeder,
    events.equipment_class,
    coalesce(stock.quantity > 0, false) as is_in_stock,
    count(*) as events,
    count(*) filter (is_failure) as failures,
    count(duration_h) as repairs,
    exact_sum(duration_h) as repair_h,
    exact_sum(duration_h * duration_h) as repair_h2,
    exact_sum(ln(duration_h)) as log_repair,
    exact_sum(ln(duration_h) * ln(duration_h)) as log_repair2,
    list(duration_h) filter (duration_h is not null) as repairs_h
from events
left join core.equipment_periods as stock
    on events.feeder = stock.feeder
    and events.equipment_class = stock.equipment_class
    and events.started_at::date >= stock.valid_from
    and events.started_at::date < stock.valid_until
where month in (select month from intermediate.history_months)
group by events.feeder, events.equipment_class, is_in_stock
