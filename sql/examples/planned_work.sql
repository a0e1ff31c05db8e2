/* How much of each feeder's TTIK limit has the distributor's own planned work used this year? */
select
    scope_id as feeder,
    round(planned.ttik_regulated_h, 3) as planned_ttik_h,
    round(compliance.value, 3) as ttik_h,
    compliance.limit_value,
    round(100 * planned.ttik_regulated_h / compliance.limit_value) as limit_used_pct,
    compliance.verdict
from marts.indices_by_origin as planned
inner join marts.compliance using (scope, scope_id, month, period)
inner join core.parameters on month = run_month
where scope = 'feeder' and period = 'year_to_date' and origin = 'planned' and metric = 'ttik_h'
order by planned.ttik_regulated_h / compliance.limit_value desc nulls last, feeder
limit 20
