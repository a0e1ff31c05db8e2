/* Which of the year-to-date figures are no longer what was first published? */
with first_published as (
    select scope, scope_id, month, period, metric, value, verdict, run_id
    from audit.published_compliance
    where period = 'year_to_date'
    qualify run_id = min(run_id) over (partition by scope, scope_id, month, metric)
)

select
    scope_id,
    month,
    metric,
    first_published.run_id as first_run_id,
    round(first_published.value, 6) as first_value,
    round(today.value, 6) as value_today,
    first_published.verdict as first_verdict,
    today.verdict as verdict_today
from first_published
left join marts.compliance as today using (scope, scope_id, month, period, metric)
where round(first_published.value, 6) is distinct from round(today.value, 6)
    or first_published.verdict is distinct from today.verdict
order by month, scope, scope_id, metric
