-- One row per network or feeder and each of the ten sustained interruptions that add most to its
-- TTIK, of every origin, in the year up to the month of the run.
with by_scope as not materialized (
    select
        row_id,
        started_at,
        feeder,
        unnest(['feeder', 'network']) as scope,
        unnest([feeder, 'network']) as scope_id,
        unnest([fmik, network_fmik]) as fmik,
        unnest([ttik_h, network_ttik_h]) as ttik_h,
        kva_out * duration_h as kva_h,
        customers_out * duration_h as customer_h
    from intermediate.year_rows
),

-- So that only a few rows need sorting.
tenths as (
    select scope, scope_id, max(ttik_h, 10)[10] as tenth_h from by_scope group by scope, scope_id
),

ranked as (
    select
        by_scope.* exclude (kva_h, customer_h, started_at, feeder),
        row_number() over (
            partition by scope, scope_id
            order by ttik_h desc, kva_h desc, customer_h desc, started_at, feeder, row_id
        ) as size_rank
    from by_scope
    inner join tenths using (scope, scope_id)
    where tenth_h is null or ttik_h >= tenth_h
    qualify size_rank <= 10
)

select
    ranked.* exclude (row_id),
    feeder,
    started_at,
    duration_h,
    kva_out,
    customers_out,
    origin,
    cause_group,
    cause,
    cause_detail,
    is_regulated,
    source_file,
    source_sheet,
    source_row
from ranked
inner join intermediate.year_rows using (row_id)
