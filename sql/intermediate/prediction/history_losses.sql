-- One row per feeder, side of origin, class and measure: what its regulated interruptions took.
-- That is a share of the feeder (fmik, ttik_h, saifi, saidi_h), or an amount, for feeders of
-- unknown size.
with counted as not materialized (
    select
        incident_id,
        month,
        feeder,
        origin,
        equipment_class,
        is_regulated,
        fmik,
        ttik_h,
        saifi,
        saidi_h,
        ens_kwh,
        kva_counted as kva,
        kva_out * duration_h as kva_h,
        customers_counted as customer_count,
        customers_out * duration_h as customer_h
    from core.interruptions
    where is_sustained
),

stages as materialized (
    from counted semi join intermediate.staged_incidents using (incident_id)
),

-- Most rows are an event by themselves. Amounts are multiplied, not filtered: a failure under force
-- majeure is a failure that cost nothing.
single_rows as (
    select
        feeder,
        origin_side_of(origin) as origin_side,
        if(origin = 'unplanned', equipment_class, null) as failure_class,
        {
            events: count(columns(loss_measures())),
            loss: is_regulated::integer * exact_sum(columns(loss_measures()))
        }
    from counted
    anti join intermediate.staged_incidents using (incident_id)
    where month in (select month from intermediate.history_months)
    group by feeder, origin, equipment_class, is_regulated
),

-- The stages of an incident are one event, of its failure's class.
incidents as (
    select
        stages.feeder,
        origin_side_of(origin) as origin_side,
        failures.equipment_class as failure_class,
        {
            events: least(count(columns(loss_measures())), 1),
            loss: exact_sum(is_regulated::integer * columns(loss_measures()))
        }
    from stages
    left join (from core.failures semi join stages using (incident_id)) as failures
        on stages.incident_id = failures.incident_id and origin = 'unplanned'
    where stages.month in (select month from intermediate.history_months)
    group by stages.incident_id, stages.feeder, origin_side, failure_class
)

select
    feeder,
    origin_side,
    failure_class as equipment_class,
    measure,
    sum(total.events)::bigint as events,
    exact_sum(total.loss) as loss
from (from single_rows union all from incidents)
unpivot (total for measure in (
    fmik, ttik_h, saifi, saidi_h, ens_kwh, kva, kva_h, customer_count, customer_h
))
where total.events > 0
group by feeder, origin_side, failure_class, measure
