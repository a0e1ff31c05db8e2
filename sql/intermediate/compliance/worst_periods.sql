-- One row per verdict that rows outside its figure could add to, with the most that they could add.
-- A whole year's verdict is final, so a row with no end runs on to `open_until`. Any other says
-- only how things stand so far, so the row stops with the month.
with periods as (
    select distinct
        month,
        period,
        case when months_observed < 12 then (month + interval 1 month)::timestamp end as stops_at
    from intermediate.period_months
    where period != 'month'
)

select
    scope,
    scope_id,
    month,
    period,
    metric,
    exact_sum(greatest(
        addition - addition_per_hour * greatest(hours_between(stops_at, open_until), 0), 0
    )) as addition,
    sum(row_count)::bigint as row_count,
    top_rows(top) as top
from periods
inner join intermediate.worst_additions
    on earliest_month <= month and latest_month >= period_start_of(month, period)
group by scope, scope_id, month, period, metric
