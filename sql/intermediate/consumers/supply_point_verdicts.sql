-- One row per supply point that has a limit, month and yearly period: its two verdicts added up.
-- materialized: view
select
    month,
    period,
    any_value(customers) as customers,
    count(*) filter (verdict = 'breach') as breaches,
    count(*) filter (not is_judged) as not_judged,
    sum(fine_usd) as fine_usd
from outages.core.supply_point_compliance
where limit_value is not null and supply_point <= getvariable('last_limited_point')::integer
group by supply_point, month, period
