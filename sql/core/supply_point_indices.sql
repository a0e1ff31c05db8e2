-- One row per supply point of consumers, observed month and period.
with members as (
    select periods.month, period, months.month as member_month
    from core.periods
    inner join core.months on months.month between period_start and periods.month
),

-- Whole microseconds add up alike in any order.
sums as (
    select
        supply_point,
        members.month,
        period,
        sum(fic) as fic,
        sum(dic_us) as dic_us,
        max(longest_us) as longest_us,
        sum(interruptions_not_attributed) as interruptions_not_attributed,
        sum(fic_at_worst) as fic_at_worst,
        sum(dic_at_worst_us) as dic_at_worst_us
    from core.supply_point_months
    inner join members on supply_point_months.month = member_month
    where supply_point > 0
    group by supply_point, members.month, period
),

points as (
    select
        supply_points.*,
        month,
        period,
        months_observed,
        is_feeder_known and not lacks_a_log as is_log_whole,
        -- Of a feeder that nothing names, no rows does not mean no interruptions.
        case when is_feeder_known then 0 end as without_rows
    from core.supply_points
    inner join core.periods on last_day(month) >= valid_from and last_day(month) < valid_until
    where supply_point > 0
)

select
    supply_point,
    month,
    period,
    feeder,
    voltage_level,
    customers,
    months_observed,
    coalesce(fic, without_rows)::integer as fic,
    coalesce(dic_us, without_rows)::double / 3.6e9 as dic_h,
    coalesce(longest_us, without_rows)::double / 3.6e9 as longest_h,
    coalesce(interruptions_not_attributed, without_rows)::integer as interruptions_not_attributed,
    case when sums.fic is null then without_rows else fic_at_worst end::integer as fic_at_worst,
    case when sums.fic is null then without_rows else dic_at_worst_us end::double / 3.6e9
        as dic_at_worst_h,
    is_log_whole
from points
left join sums using (supply_point, month, period)
