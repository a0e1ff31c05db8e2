-- One row per network or feeder and each of the ten sustained interruptions that add most to its
-- TTIK, of every origin, in the year up to the month of the run.
with this_year as not materialized (
    select interruptions.*, totals.installed_kva as network_kva
    from core.interruptions
    inner join core.parameters
        on interruptions.month between period_start_of(run_month, 'year_to_date') and run_month
    inner join core.scope_months as totals on interruptions.month = totals.month
    where totals.scope = 'network' and is_sustained
),

by_scope as not materialized (
    select
        row_id,
        started_at,
        feeder,
        unnest(['feeder', 'network']) as scope,
        unnest([feeder, 'network']) as scope_id,
        unnest([fmik, per(kva_counted, network_kva)]) as fmik,
        unnest([ttik_h, per(kva_out, network_kva) * duration_h]) as ttik_h,
        kva_out * duration_h as kva_h,
        customers_out * duration_h as customer_h
    from this_year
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
inner join this_year using (row_id)
