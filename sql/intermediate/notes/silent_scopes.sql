-- One row per feeder or substation whose months with no rows, in the run's year, cannot be chance.
-- Each area may have an export of its own, and one of them be missing.
with this_year as (
    select month from intermediate.year_to_date_months where log_rows > 0
),

-- Days and not rows, as a storm brings many rows at once.
active as (
    select scope, scope_id, month, count(distinct day) as days
    from (
        select
            unnest(['feeder', 'substation']) as scope,
            unnest([feeder, substation]) as scope_id,
            month,
            started_at::date as day
        from core.interruptions
        semi join this_year using (month)
    )
    group by scope, scope_id, month
),

spread as (
    select
        scope,
        scope_id,
        sum(days) as active_days,
        count(days) / count(*) as active_share,
        min(month) filter (days is null) as first_silent_month
    from core.scope_months
    semi join this_year using (month)
    left join active using (scope, scope_id, month)
    where scope != 'network'
    group by scope, scope_id
)

select
    scope,
    scope_id,
    first_silent_month,
    1 / active_share as scale,
    fmik_regulated,
    ttik_regulated_h
from spread
inner join marts.indices using (scope, scope_id)
inner join core.parameters on month = run_month
-- The chance that all its days fall in its active months. The bar is low, as every scope is tried.
where period = 'year_to_date' and fmik_regulated is not null and active_share ** active_days < 1e-9
