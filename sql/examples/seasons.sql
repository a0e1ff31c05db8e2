/* In which months of the year does most fail, and how much of that is weather? */
with by_month as (
    select
        months.month,
        count(failures.incident_id) as failures,
        count(*) filter (first_stage.cause_group = 'weather') as weather_failures
    from core.months
    left join core.failures on months.month = failures.month
    left join core.interruptions as first_stage on failures.incident_id = first_stage.row_id
    group by months.month
)

select
    month(month) as month_of_year,
    count(*) as years_observed,
    round(avg(failures), 1) as mean_failures,
    round(100 * sum(weather_failures) / nullif(sum(failures), 0)) as weather_pct
from by_month
group by month_of_year
order by month_of_year
