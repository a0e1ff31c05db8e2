-- What the regulated interruptions of the history took, in each measure: as a share of the
-- feeder (fmik, ttik_h, saifi, saidi_h), and as an amount, for feeders whose size is unknown.
with events as (
    select
        interruptions.feeder,
        origin_side_of(interruptions.origin) as origin_side,
        failures.equipment_class,
        -- Multiplied, not filtered: a failure under force majeure is a failure that cost nothing.
        exact_sum(is_regulated::integer * fmik) as fmik,
        exact_sum(is_regulated::integer * ttik_h) as ttik_h,
        exact_sum(is_regulated::integer * saifi) as saifi,
        exact_sum(is_regulated::integer * saidi_h) as saidi_h,
        exact_sum(is_regulated::integer * ens_kwh) as ens_kwh,
        exact_sum(is_regulated::integer * kva_counted) as kva,
        exact_sum(is_regulated::integer * kva_out * interruptions.duration_h) as kva_h,
        exact_sum(is_regulated::integer * customers_counted) as customer_count,
        exact_sum(is_regulated::integer * customers_out * interruptions.duration_h) as customer_h
    from core.interruptions
    semi join staging.history_months using (feeder, month)
    left join core.failures
        on interruptions.incident_id = failures.incident_id and interruptions.origin = 'unplanned'
    where interruptions.is_sustained
    group by interruptions.incident_id, interruptions.feeder, origin_side, failures.equipment_class
)

select
    feeder,
    origin_side,
    equipment_class,
    measure,
    count(*) as events,
    exact_sum(loss) as loss
from events
unpivot (loss for measure in (
    fmik, ttik_h, saifi, saidi_h, ens_kwh, kva, kva_h, customer_count, customer_h
))
group by feeder, origin_side, equipment_class, measure
