-- One row per observed month and period that ends with it.
select
    month,
    period,
    period_start_of(month, period) as period_start,
    count(*) as months_observed,
    bool_or(is_missing) as lacks_a_log
from intermediate.period_months
inner join (select month as member_month, is_missing from intermediate.coverage)
    using (member_month)
group by month, period
