-- One row per scope and equipment class: counts, exposure and repair times, ready for the
-- statistics.
with members as (
    select
        feeder_classes.*,
        unnest(['feeder', 'substation', 'network']) as scope,
        unnest([feeder, substation, 'network']) as scope_id
    from intermediate.feeder_classes
),

-- Kilometres and feeders cannot be added. If a failure fell where the quantity is unknown, the
-- whole scope is measured in feeder-years; otherwise feeders with no quantity are left out.
units as (
    select
        scope,
        scope_id,
        equipment_class,
        bool_or(has_quantity) and not bool_or(all_failures > 0 and not has_quantity)
            as is_by_quantity
    from members
    where scope_id is not null
    group by scope, scope_id, equipment_class
    having bool_or(has_rate)
),

counted_members as (
    select members.*, units.is_by_quantity
    from members
    inner join units using (scope, scope_id, equipment_class)
    where members.has_quantity or not units.is_by_quantity
),

exposures as (
    select
        scope,
        scope_id,
        equipment_class,
        sum(if(is_by_quantity, failures, all_failures)) as failures,
        sum(if(is_by_quantity, all_failures - failures, 0)) as failures_left_out,
        exact_sum(if(is_by_quantity, exposure, feeder_years)) as exposure,
        exact_sum(if(is_by_quantity, quantity, 1)) as quantity,
        min(if(is_by_quantity, exposure_unit, 'feeder_years')) as exposure_unit
    from counted_members
    group by scope, scope_id, equipment_class
),

counted_events as (
    select members.scope, members.scope_id, history_events.*
    from counted_members as members
    inner join intermediate.history_events using (feeder, equipment_class)
    where history_events.is_in_stock or not members.is_by_quantity
),

events as (
    select
        scope,
        scope_id,
        equipment_class,
        sum(events) as events,
        sum(repairs)::bigint as repairs,
        per(exact_sum(repair_h), sum(repairs)) as mttr_h,
        variance_of(sum(repairs), exact_sum(repair_h), exact_sum(repair_h2)) as repair_variance_h2,
        variance_of(sum(repairs), exact_sum(log_repair), exact_sum(log_repair2))
            as repair_log_variance,
        list_aggregate(flatten(list(repairs_h)), 'quantile_cont', [0.5, 0.9]) as repair_quantiles_h
    from counted_events
    group by scope, scope_id, equipment_class
),

history as (
    select scope, scope_id, count(*) as months_of_history
    from core.scope_months
    where month <= (select run_month from core.parameters)
    group by scope, scope_id
)

select
    exposures.*,
    history.months_of_history,
    per(
        failures + failures_left_out,
        sum(failures + failures_left_out) over (partition by scope, scope_id)
    ) as failure_share,
    case when is_line(equipment_class) then per(coalesce(events.events, 0), exposure) end
        as interruption_rate_per_year,
    coalesce(events.repairs, 0) as repairs,
    events.mttr_h,
    events.repair_variance_h2,
    events.repair_log_variance,
    events.repair_quantiles_h[1] as mttr_median_h,
    events.repair_quantiles_h[2] as mttr_p90_h,
    -- Typical rates are per km or per unit, and say nothing of a whole feeder.
    case when exposure_unit != 'feeder_years' then typical.rate_low end as rate_low,
    case when exposure_unit != 'feeder_years' then typical.rate_typical end as rate_typical,
    case when exposure_unit != 'feeder_years' then typical.rate_high end as rate_high,
    typical.repair_typical_h
from exposures
inner join history using (scope, scope_id)
left join events using (scope, scope_id, equipment_class)
left join core.typical_rates as typical using (equipment_class)
order by scope, scope_id, equipment_class
