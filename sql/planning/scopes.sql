-- What a plan is judged against: the limits in the month of the run, the year that the history
-- predicts, and the part of that year which is not failures.
with history as (
    select
        scope,
        scope_id,
        unnest(['fmik', 'ttik_h']) as metric,
        unnest([fmik, ttik_h]) as history,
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
    strict_limit,
    lax_limit,
    scope_months.installed_kva,
    history,
    other_origins,
    reported_verdict
from scope_limits
left join core.scope_months using (scope, scope_id, month)
left join history using (scope, scope_id, metric)
left join reported using (scope, scope_id, metric)
where month = (select run_month from core.parameters)
order by scope, scope_id, metric
