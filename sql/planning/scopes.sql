-- One row per scope and judged metric, in the month of the run: the class that chooses its limit,
-- the year that the history predicts, and the part of that year which is not failures.
with scopes as (
    select 'network' as scope, 'network' as scope_id, month, 'network' as own_class
    from core.months
    union all
    select 'feeder', feeder, month, feeder_class
    from core.feeder_months
),

from_history as (
    select
        scope,
        scope_id,
        unnest(['fmik', 'ttik_h']) as metric,
        unnest([fmik, ttik_h]) as history_value,
        unnest([
            fmik - coalesce(fmik_failures, 0), ttik_h - coalesce(ttik_failures_h, 0)
        ]) as other_origins
    from marts.predicted_indices
    where method = 'history' and scenario = 'expected'
),

reported as (
    select scope, scope_id, metric, verdict as reported_verdict
    from marts.compliance
    where period = 'predicted_year'
)

select
    scope,
    scope_id,
    metric,
    scopes.own_class,
    scope_months.installed_kva,
    history_value,
    other_origins,
    reported_verdict
from scopes
cross join (values ('fmik'), ('ttik_h')) as metrics (metric)
left join core.scope_months using (scope, scope_id, month)
left join from_history using (scope, scope_id, metric)
left join reported using (scope, scope_id, metric)
where month = (select run_month from core.parameters)
order by scope, scope_id, metric
