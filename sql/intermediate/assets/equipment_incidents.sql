-- One row per incident and asset or device that it names, with what it adds to the regulated
-- indices of the rolling year.
with stages as (
    select
        interruptions.*,
        field,
        equipment_id,
        is_sustained and origin = 'unplanned' as is_failure,
        month >= period_start_of(run_month, 'rolling_year') as is_recent,
        (is_recent and is_sustained and is_regulated)::integer as counted,
        totals.installed_kva as network_kva
    from core.equipment_rows
    inner join core.interruptions using (row_id, feeder)
    inner join (from core.scope_months where scope = 'network') as totals using (month)
    cross join core.parameters
)

select
    field,
    feeder,
    equipment_id,
    incident_id,
    bool_or(is_failure) as is_failure,
    bool_or(is_recent) as is_recent,
    min(started_at) as started_at,
    max(ended_at) as ended_at,
    arg_min(nullif(equipment_class, 'unclassified'), (started_at, row_id)) as equipment_class,
    arg_min(location, (started_at, row_id)) as location,
    case when not bool_or(is_open) then
        hours_between(min(started_at) filter (is_failure), max(ended_at) filter (is_failure))
    end as repair_h,
    -- A row with no kVA or no end adds nothing, as in its feeder's indices.
    exact_sum(if(counted = 1, fmik, 0)) as fmik,
    exact_sum(if(counted = 1, ttik_h, 0)) as ttik_h,
    exact_sum(if(counted = 1, ttik_h_of(true, kva_out, network_kva, duration_h), 0))
        as network_ttik_h,
    exact_sum(counted * kva_out * duration_h) as kva_h,
    exact_sum(counted * customers_out * duration_h) as customer_h
from stages
group by field, feeder, equipment_id, incident_id
