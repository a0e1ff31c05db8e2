-- One row per network or feeder, and yearly period that ends with the month of the run.
with today as (
    select supply_points.*, if(supply_point < 0, 'model', 'consumers') as counted_from
    from core.supply_points
    inner join core.parameters
        on last_day(run_month) >= valid_from and last_day(run_month) < valid_until
),

-- A list of only the large consumers does not stand for the feeder.
populations as (
    select today.feeder, counted_from
    from today
    inner join intermediate.current_feeders using (feeder)
    group by today.feeder, counted_from
    having counted_from = 'model'
        or sum(today.customers) >= 0.9 * any_value(current_feeders.customers)
    qualify row_number() over (partition by today.feeder order by counted_from) = 1
),

point_sums as (
    select
        feeder,
        counted_from,
        periods.month,
        period,
        any_value(customers) as customers,
        coalesce(sum(fic), 0) as fic,
        coalesce(max(longest_us), 0) / 3.6e9 as longest_h,
        coalesce(sum(interruptions_not_attributed), 0) as not_attributed
    from today
    semi join populations using (feeder, counted_from)
    cross join (
        from core.periods
        where period != 'month' and month = (select run_month from core.parameters)
    ) as periods
    left join core.supply_point_months as months
        on today.supply_point = months.supply_point
        and months.month between period_start and periods.month
    group by today.supply_point, feeder, counted_from, periods.month, period
),

predicted as (
    select
        feeder,
        exact_sum(customers) as customers,
        exact_sum(customers * interruptions_per_year) as interruptions,
        exact_sum(customers * (1 - exp(-interruptions_per_year))) as interrupted,
        exact_sum(customers) * any_value(cemi) as with_many,
        exact_sum(customers) * any_value(celid) as with_long
    from marts.predicted_loads
    inner join intermediate.predicted_experience using (feeder)
    where scenario = 'expected'
    group by feeder
),

by_feeder as (
    select
        unnest(['feeder', 'network']) as scope,
        unnest([feeder, 'network']) as scope_id,
        feeder,
        month,
        period,
        counted_from,
        sum(customers) as customers,
        max(not_attributed) as not_attributed,
        sum(customers * fic) as interruptions,
        sum(if(fic > 0, customers, 0)) as interrupted,
        sum(if(fic >= cemi_interruptions, customers, 0)) as with_many,
        sum(if(longest_h >= celid_h, customers, 0)) as with_long
    from point_sums, intermediate.experience_settings
    group by feeder, month, period, counted_from
),

by_scope as (
    select
        scope,
        scope_id,
        month,
        period,
        if(min(counted_from) = max(counted_from), min(counted_from), 'both') as counted_from,
        sum(own.customers) as customers,
        sum(not_attributed) as interruptions_not_attributed,
        per(sum(own.interruptions), sum(own.interrupted)) as caifi,
        sum(own.with_many) / sum(own.customers) as cemi,
        sum(own.with_long) / sum(own.customers) as celid,
        per(whole_sum(predicted.interruptions), whole_sum(predicted.interrupted)) as caifi_predicted,
        per(whole_sum(predicted.with_many), whole_sum(predicted.customers)) as cemi_predicted,
        per(whole_sum(predicted.with_long), whole_sum(predicted.customers)) as celid_predicted
    from by_feeder as own
    left join predicted using (feeder)
    group by scope, scope_id, month, period
    having scope = 'feeder' or count(*) = (select count(*) from intermediate.current_feeders)
)

select
    by_scope.* replace (
        if(interruptions_not_attributed = 0, caifi, null) as caifi,
        if(interruptions_not_attributed = 0, cemi, null) as cemi,
        if(interruptions_not_attributed = 0, celid, null) as celid
    ),
    cemi_interruptions,
    celid_h
from by_scope, intermediate.experience_settings
