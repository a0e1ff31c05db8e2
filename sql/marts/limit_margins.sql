-- One row per network or feeder and metric that has not broken its yearly limit by the month of the
-- run: what is left of the limit, and how much of that planned work may use.
with this_month as (
    select compliance.* from marts.compliance inner join core.parameters on month = run_month
),

-- By the same method as the predicted verdict.
yearly as (
    select
        scope,
        scope_id,
        metric,
        months_of_history,
        if(metric = 'fmik', fmik - fmik_planned, ttik_h - ttik_planned_h) as unplanned_per_year
    from this_month
    inner join marts.predicted_indices using (scope, scope_id, method)
    where period = 'predicted_year' and scenario = 'expected'
)

select
    scope,
    scope_id,
    metric,
    month,
    value,
    limit_value,
    greatest(headroom, 0) as headroom,
    months_observed,
    12 - month(month) as months_remaining,
    months_of_history,
    unplanned_per_year * months_remaining / 12 as expected_unplanned,
    case when expected_unplanned is not null then greatest(headroom - expected_unplanned, 0) end
        as left_for_planned
from this_month
left join yearly using (scope, scope_id, metric)
where period = 'year_to_date' and verdict != 'breach' and value is not null
