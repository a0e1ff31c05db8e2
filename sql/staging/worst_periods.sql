-- One row per verdict that rows outside its figure could add to, with the most that they could add.
select
    scope,
    scope_id,
    month,
    period,
    metric,
    exact_sum(addition) as addition,
    sum(row_count)::bigint as row_count,
    top_rows(top) as top
from core.months
cross join (values ('year_to_date'), ('rolling_year')) as periods (period)
inner join staging.worst_additions
    on earliest_month <= month and latest_month >= period_start_of(month, period)
group by scope, scope_id, month, period, metric
