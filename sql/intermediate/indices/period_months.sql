-- One row per period that ends in an observed month, and observed month that is a member of it.
with members as (
    select months.month, periods.period, earlier.month as member_month, earlier.days
    from core.months
    cross join (values ('month'), ('year_to_date'), ('rolling_year')) as periods (period)
    inner join core.months as earlier on earlier.month <= months.month
    where earlier.month >= period_start_of(months.month, periods.period)
)

select
    month,
    period,
    member_month,
    count(*) over (partition by month, period) as months_observed,
    24 * sum(days) over (partition by month, period) as hours_observed
from members
