-- One row per supply point and stretch of time.
with history as (select min(month) as first_day from core.months),

of_consumers as (
    select
        supply_point,
        greatest(consumers.valid_from, first_day) as valid_from,
        valid_until,
        consumers.feeder,
        consumers.voltage_level,
        model_load as load,
        consumers.transformer,
        position,
        count(*) as customers
    from core.consumers
    inner join intermediate.placed_consumers using (source_row)
    cross join history
    where valid_until > first_day
    group by all
),

-- For CAIFI, CEMI and CELID. A month more shows which interruptions began before the rolling year.
of_loads as (
    select
        -row_number() over (order by feeder, load) as supply_point,
        (period_start_of(run_month, 'rolling_year') - interval 1 month)::date as valid_from,
        last_day(run_month) + 1 as valid_until,
        feeder,
        load,
        position,
        customers
    from intermediate.model_loads
    cross join core.parameters
    where customers > 0 and feeder is not null
)

select points.*, feeder in (select feeder from core.feeder_months) as is_feeder_known
from (from of_consumers union all by name from of_loads) as points
