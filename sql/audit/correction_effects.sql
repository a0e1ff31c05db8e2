-- One row per corrected log row, network or feeder, and month whose regulated indices it changes.
with versions as (
    select
        row_id, feeder, month, 1 as sign, fmik, ttik_h, kva_counted, kva_out * duration_h as kva_h
    from core.interruptions
    semi join intermediate.corrected_rows using (row_id)
    where is_regulated and is_sustained
    union all
    select row_id, feeder, month, -1, fmik, ttik_h, kva_counted, kva_out * duration_h
    from intermediate.uncorrected_rows
    where is_regulated and is_sustained and would_count
),

by_scope as (
    select
        row_id,
        month,
        sign,
        unnest(['feeder', 'network']) as scope,
        unnest([feeder, 'network']) as scope_id,
        unnest([fmik, per(kva_counted, totals.installed_kva)]) as fmik,
        unnest([ttik_h, per(kva_h, totals.installed_kva)]) as ttik_h
    from versions
    left join (from core.scope_months where scope = 'network') as totals using (month)
)

select
    row_id,
    scope,
    scope_id,
    month,
    coalesce(exact_sum(sign * fmik), 0) as fmik_change,
    coalesce(exact_sum(sign * ttik_h), 0) as ttik_change_h
from by_scope
group by row_id, scope, scope_id, month
having fmik_change != 0 or ttik_change_h != 0
