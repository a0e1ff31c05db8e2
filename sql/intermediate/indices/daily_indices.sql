-- One row per day with a sustained interruption: the network's indices. An interruption belongs
-- wholly to the day on which it began.
with days as (
    select
        started_at::date as day,
        month,
        count(*) as interruptions,
        exact_sum(kva_out * duration_h) as kva_h,
        exact_sum(customers_out * duration_h) as customer_h
    from core.interruptions
    where is_sustained
    group by day, month
)

select
    day,
    days.interruptions,
    part_of(monthly.ttik_h, kva_h / totals.installed_kva) as ttik_h,
    part_of(monthly.saidi_h, customer_h / totals.customers) as saidi_h
from days
inner join core.scope_months as totals using (month)
inner join marts.indices as monthly using (scope, scope_id, month)
where scope = 'network' and period = 'month'
