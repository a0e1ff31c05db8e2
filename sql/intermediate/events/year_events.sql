-- One row per event of the year: the stages of an incident that began in one month, and that are
-- all regulated or all not. `row_id` is that of its largest stage, and its sizes are the sums that
-- FMIK and SAIFI take.
-- materialized: view
with staged as (
    select
        first(
            row_id order by kva_out * duration_h desc, customers_out desc, started_at, row_id
        ) as row_id,
        feeder,
        month,
        is_regulated,
        min(started_at) as started_at,
        case when not bool_or(is_open) then hours_between(min(started_at), max(ended_at)) end
            as duration_h,
        count(*) as stages,
        exact_sum(kva_counted) as kva_out,
        sum(customers_out)::bigint as customers_out,
        exact_sum(fmik) as fmik,
        exact_sum(ttik_h) as ttik_h,
        exact_sum(network_fmik) as network_fmik,
        exact_sum(network_ttik_h) as network_ttik_h,
        exact_sum(kva_out * duration_h) as kva_h,
        exact_sum(customers_out * duration_h) as customer_h
    from intermediate.year_rows
    semi join intermediate.staged_incidents using (incident_id)
    group by incident_id, feeder, month, is_regulated
)

from staged

-- Most incidents have one row, and grouping them all would take longer than the rest.
union all
select
    row_id, feeder, month, is_regulated, started_at, duration_h, 1, kva_out, customers_out, fmik,
    ttik_h, network_fmik, network_ttik_h, kva_out * duration_h, customers_out * duration_h
from intermediate.year_rows
anti join intermediate.staged_incidents using (incident_id)
