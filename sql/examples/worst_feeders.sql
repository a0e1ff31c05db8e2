/* Which feeders are furthest along their limits this year? */
select
    scope_id as feeder,
    round(max(value) filter (metric = 'fmik'), 3) as fmik,
    round(max(value) filter (metric = 'ttik_h'), 3) as ttik_h,
    round(100 * max(value / limit_value)) as limit_used_pct,
    count(*) filter (verdict = 'breach') as limits_breached
from marts.compliance
inner join core.parameters on month = run_month
where scope = 'feeder' and period = 'year_to_date'
group by scope_id
order by max(value / limit_value) desc nulls last, feeder
limit 20
