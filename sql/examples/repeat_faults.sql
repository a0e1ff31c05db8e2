/* Where does the same kind of equipment fail again within 30 days? The last 12 months. */
with failures_in_turn as (
    select
        feeder,
        equipment_class,
        month,
        started_at,
        lag(started_at) over (
            partition by feeder, equipment_class order by started_at, incident_id
        ) as previous_at
    from core.failures
)

select
    feeder,
    equipment_class,
    count(*) as failures,
    count(*) filter (started_at <= previous_at + interval 30 day) as repeats,
    max(started_at) as last_failed_at
from failures_in_turn
inner join core.parameters on month between run_month - interval 11 month and run_month
group by feeder, equipment_class
having repeats > 0
order by repeats desc, feeder, equipment_class
limit 20
