-- Every month of a consumer's period, observed or not.
-- $1 supply_point, $2 the period's first month, $3 its last.
with calendar as (
    select unnest(generate_series($2::date, $3::date, interval 1 month))::date as month
)

select
    calendar.month,
    months.month is not null as is_observed,
    if(is_observed, coalesce(fic, 0), null) as fic,
    if(is_observed, coalesce(dic_us, 0) / 3.6e9, null) as dic_h,
    if(is_observed, coalesce(interruptions_not_attributed, 0), null)
        as interruptions_not_attributed
from calendar
left join core.months using (month)
left join (from core.supply_point_months where supply_point = $1) using (month)
order by calendar.month
