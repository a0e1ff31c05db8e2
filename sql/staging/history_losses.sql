-- What the regulated interruptions of the history took, in each measure: as a share of the
-- feeder (fmik, ttik_h, saifi, saidi_h), and as an amount, for feeders whose size is unknown.
with counted as not materialized (
    select
        incident_id,
        feeder,
        origin,
        equipment_class,
        -- Multiplied, not filtered: a failure under force majeure is a failure that cost nothing.
        is_regulated::integer * columns(['fmik', 'ttik_h', 'saifi', 'saidi_h', 'ens_kwh']),
        is_regulated::integer * kva_counted as kva,
        is_regulated::integer * kva_out * duration_h as kva_h,
        is_regulated::integer * customers_counted as customer_count,
        is_regulated::integer * customers_out * duration_h as customer_h
    from core.interruptions
    where is_sustained and month in (select month from staging.history_months)
),

-- Most rows are an event by themselves. The stages of an incident are one, of its failure's class.
events as (
    select counted.* exclude (incident_id)
    from counted
    anti join staging.staged_incidents using (incident_id)
    union all
    select
        counted.feeder,
        origin_side_of(origin) as origin_side,
        failures.equipment_class,
        exact_sum(columns(counted.* exclude (incident_id, feeder, origin, equipment_class)))
    from counted
    semi join staging.staged_incidents using (incident_id)
    left join core.failures on counted.incident_id = failures.incident_id and origin = 'unplanned'
    group by counted.incident_id, counted.feeder, origin_side, failures.equipment_class
),

totals as (
    select
        feeder,
        origin_side_of(origin) as origin_side,
        if(origin = 'unplanned', equipment_class, null) as failure_class,
        { events: count(columns(* exclude (feeder, origin, equipment_class))),
          loss: exact_sum(columns(* exclude (feeder, origin, equipment_class))) }
    from events
    group by feeder, origin_side, failure_class
)

select feeder, origin_side, failure_class as equipment_class, measure, total.events, total.loss
from totals
unpivot (total for measure in (
    fmik, ttik_h, saifi, saidi_h, ens_kwh, kva, kva_h, customer_count, customer_h
))
where total.events > 0
