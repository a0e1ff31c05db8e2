-- One row per network or feeder, metric, and each of the five events that add most to that
-- regulated index in the year up to the month of the run.
with by_scope as not materialized (
    select
        row_id, feeder, started_at, duration_h, stages, kva_out,
        unnest(['feeder', 'feeder', 'network', 'network']) as scope,
        unnest(['fmik', 'ttik_h', 'fmik', 'ttik_h']) as metric,
        unnest([fmik, fmik, network_fmik, network_fmik]) as fmik,
        unnest([ttik_h, ttik_h, network_ttik_h, network_ttik_h]) as ttik_h,
        unnest([fmik, ttik_h, network_fmik, network_ttik_h]) as amount
    from intermediate.year_events
    where is_regulated
),

-- Picked as they stream by, so that only a few rows need sorting.
largest as (
    select
        scope,
        if(scope = 'feeder', feeder, 'network') as scope_id,
        metric,
        min_by(
            { row_id: row_id, started_at: started_at, duration_h: duration_h, stages: stages,
              kva_out: kva_out, fmik: fmik, ttik_h: ttik_h },
            (-amount, -ttik_h, started_at, feeder, row_id),
            5
        ) as events
    from by_scope
    where amount > 0
    group by scope, scope_id, metric
),

ranked as (
    select
        scope, scope_id, metric,
        generate_subscripts(events, 1) as size_rank,
        unnest(events, recursive := true)
    from largest
)

select
    ranked.* exclude (row_id),
    feeder, interruption_id, origin, cause_group, cause_subgroup, cause, cause_detail,
    source_file, source_sheet, source_row
from ranked
inner join core.interruptions using (row_id)
