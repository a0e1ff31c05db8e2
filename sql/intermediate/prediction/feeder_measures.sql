-- One row per feeder and measure in which it can be predicted: what losing the whole feeder comes
-- to (for an hour, if the measure is of time), and for how many years the logs carried the measure.
with sizes as (
    select
        current_feeders.*,
        case when installed_kva > 0 then 1 end as all_kva,
        case when customers > 0 then 1 end as all_customers,
        coalesce(average_kw, installed_kva * parameters.ens_kw_per_kva) as load_kw
    from intermediate.current_feeders
    cross join core.parameters
),

measures as (
    select
        feeder,
        unnest([
            { measure: 'fmik', whole_feeder: all_kva, years: years_with_kva * all_kva },
            { measure: 'ttik_h', whole_feeder: all_kva, years: years_with_kva * all_kva },
            { measure: 'kva', whole_feeder: installed_kva, years: years_with_kva },
            { measure: 'kva_h', whole_feeder: installed_kva, years: years_with_kva },
            {
                measure: 'saifi',
                whole_feeder: all_customers,
                years: years_with_customers * all_customers
            },
            {
                measure: 'saidi_h',
                whole_feeder: all_customers,
                years: years_with_customers * all_customers
            },
            { measure: 'customer_count', whole_feeder: customers, years: years_with_customers },
            { measure: 'customer_h', whole_feeder: customers, years: years_with_customers },
            { measure: 'ens_kwh', whole_feeder: load_kw, years: years_with_energy }
        ], recursive := true)
    from sizes
)

select measures.*, measure in ('ttik_h', 'kva_h', 'saidi_h', 'customer_h', 'ens_kwh') as is_of_time
from measures
where years is not null
