/* Which causes are growing? The network's last 12 months, against the 12 before. */
with years as (
    select month, month = run_month as is_last
    from marts.indices
    inner join core.parameters on month in (run_month, run_month - interval 12 month)
    /* A year with a missing month would look better than it was. */
    where scope = 'network' and period = 'rolling_year' and months_observed = 12
        and ttik_h is not null
),

causes_by_year as (
    select groups.cause_group, years.is_last, coalesce(causes.ttik_h, 0) as ttik_h
    from (select distinct cause_group from marts.causes) as groups
    cross join years
    left join marts.causes
        on causes.scope = 'network'
        and causes.period = 'rolling_year'
        and causes.month = years.month
        and causes.cause_group = groups.cause_group
)

select
    cause_group,
    round(max(ttik_h) filter (not is_last), 3) as ttik_before_h,
    round(max(ttik_h) filter (is_last), 3) as ttik_last_h,
    round(ttik_last_h - ttik_before_h, 3) as change_h
from causes_by_year
group by cause_group
order by change_h desc nulls last, cause_group
