-- One row per observed month and yearly period in which there are consumers: their verdicts added up.
with levels as (
    select month, voltage_level, sum(customers) as customers
    from (
        select voltage_level, valid_from, valid_until, sum(customers) as customers
        from core.supply_points
        where voltage_level is not null
        group by all
    )
    inner join core.months on last_day(month) >= valid_from and last_day(month) < valid_until
    group by month, voltage_level
),

-- The regulation has no limits for low voltage, so none is lacking there.
coverage as (
    select
        month,
        sum(customers) filter (limits > 0) as consumers_with_limits,
        bool_or(voltage_level != 'low') as has_regulated_consumers,
        bool_or(voltage_level != 'low' and limits < 2) as lacks_a_limit
    from (
        select levels.*, count(metric) as limits
        from levels
        left join core.consumer_limits using (month, voltage_level)
        group by all
    )
    group by month
),

counts as (
    select
        month,
        period,
        sum(customers) filter (breaches > 0) as consumers_in_breach,
        sum(customers * breaches) as indicators_in_breach,
        sum(customers * not_judged) as indicators_not_judged,
        exact_sum(customers * fine_usd) as consumer_fine_usd
    from intermediate.supply_point_verdicts
    group by month, period
)

select
    month,
    period,
    coalesce(consumers_with_limits, 0) as consumers_with_limits,
    coalesce(consumers_in_breach, 0) as consumers_in_breach,
    coalesce(indicators_in_breach, 0) as consumer_indicators_in_breach,
    coalesce(indicators_not_judged, 0) as consumer_indicators_not_judged,
    consumer_fine_usd,
    case
        when consumers_with_limits is null and has_regulated_consumers then 'no_limits'
        when consumers_with_limits is null then 'no_consumers'
        when not has_regulated_consumers then 'only_low_voltage'
        when lacks_a_limit then 'some_limits'
    end as fine_leaves_out
from core.periods
inner join coverage using (month)
left join counts using (month, period)
where period != 'month'
