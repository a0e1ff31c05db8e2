-- One row per asset or device that the logs name: its incidents added up, and its place in the work
-- list. kVA-hours rank it, as one feeder's TTIK cannot be compared with another's.
with totals as (
    select
        field,
        feeder,
        equipment_id,
        count(*) as incidents,
        count(*) filter (is_recent) as recent_incidents,
        count(*) filter (is_failure) as failures,
        count(*) filter (is_failure and is_recent) as recent_failures,
        per(exact_sum(repair_h), count(repair_h)) as mttr_h,
        max(started_at) as last_started_at,
        arg_max(location, (started_at, incident_id)) as location,
        -- Unknown if none of the rolling year's incidents has a value.
        if(bool_or(is_recent), exact_sum(if(is_recent, fmik, null)), 0) as fmik,
        if(bool_or(is_recent), exact_sum(if(is_recent, ttik_h, null)), 0) as ttik_h,
        if(bool_or(is_recent), exact_sum(if(is_recent, network_ttik_h, null)), 0) as network_ttik_h,
        coalesce(exact_sum(kva_h), 0) as kva_h,
        coalesce(exact_sum(customer_h), 0) as customer_h
    from intermediate.equipment_incidents
    group by field, feeder, equipment_id
)

select
    totals.* exclude (kva_h, customer_h),
    row_number() over (
        partition by field
        order by kva_h desc, customer_h desc, failures desc, feeder, equipment_id
    ) as work_rank
from totals
