-- One row per observed month, voltage level and metric that has a limit.
select
    month,
    voltage_level,
    metric,
    limit_value,
    highest_passing(limit_value) as highest_passing_value,
    limit_source,
    fine_basic_wages * basic_wage_usd as breach_fine_usd
from core.months
inner join intermediate.given_consumer_limits using (rule_set)
inner join core.rule_sets using (rule_set)
inner join core.basic_wages on year(month) = basic_wages.year
