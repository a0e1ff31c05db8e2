-- One row per observed month. `gap` is a message on how its log looks incomplete, or NULL.
with logged as (
    select month, count(distinct started_at::date) as days_with_rows,
        max(started_at)::date as last_day
    from core.interruptions
    group by month
),

measured as (
    select
        month,
        log_rows,
        last_day,
        last_day(month) - last_day as silent_days,
        log_rows < (select (quantile_cont(log_rows, 0.75) - 10) / 10 from core.months) as is_thin,
        -- How often a day of the year before had no row; never quite 0.
        (sum(days - coalesce(days_with_rows, 0)) over year_before + 1)
            / (sum(days) over year_before + 2) as silent_share
    from core.months
    left join logged using (month)
    window year_before as (order by month rows between 12 preceding and 1 preceding)
)

-- An export often ends with a few rows of the next month, which must not pass for that month's log.
select
    month,
    is_thin,
    case
        when log_rows = 0 then message('no rows')
        when is_thin then
            message(
                'only {count:,} {count:row|rows}, under a tenth of the usual', { count: log_rows }
            )
        when silent_days >= 7 and silent_share ** silent_days < 1e-5
            then message('no rows after {day}', { day: last_day })
    end as gap,
    -- Its log is probably missing or cut short, unless [history] vouches for the month.
    gap is not null and settings.last_month is null
        and (settings.first_month is null or month = max(month) over ()) as is_missing
from measured
cross join intermediate.settings
