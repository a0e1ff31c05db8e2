-- Every month of a verdict's period, observed or not.
-- $1 scope, $2 scope_id, $3 the period's first month, $4 its last.
with calendar as (
    select unnest(generate_series($3::date, $4::date, interval 1 month))::date as month
)

select
    calendar.month,
    months.month is not null as is_observed,
    -- The months before a feeder's valid_from add nothing.
    if(is_observed and scope is null, 0, fmik_regulated) as fmik,
    if(is_observed and scope is null, 0, ttik_regulated_h) as ttik_h
from calendar
left join core.months using (month)
left join (from marts.indices where scope = $1 and scope_id = $2 and period = 'month') using (month)
order by calendar.month
