-- One row per feeder and equipment class: its failures, and the exposure that they are divided by.
with stock as (
    select
        stock.feeder,
        stock.equipment_class,
        years_of(exact_sum(stock.quantity * greatest(
            least(stock.valid_until, months.month + months.days)
            - greatest(stock.valid_from, months.month),
            0
        ))) as exposure,
        coalesce(arg_max(stock.quantity, stock.valid_from) filter (
            stock.valid_from <= last_day(parameters.run_month)
        ), 0) as quantity
    from core.equipment_periods as stock
    inner join intermediate.history_months as months using (feeder)
    cross join core.parameters
    group by stock.feeder, stock.equipment_class
),

failed as (
    select
        feeder,
        equipment_class,
        sum(failures)::bigint as all_failures,
        sum(if(is_in_stock, failures, 0))::bigint as failures_in_stock
    from intermediate.history_events
    where failures > 0
    group by feeder, equipment_class
),

classes as (
    select equipment_class from stock union select equipment_class from failed
),

pairs as (
    select
        feeders.feeder,
        feeders.substation,
        classes.equipment_class,
        feeders.feeder_years,
        coalesce(failed.all_failures, 0) as all_failures,
        failed.failures_in_stock,
        stock.exposure,
        stock.quantity,
        -- Failures of equipment that the inventory never had fall back on feeder-years.
        coalesce(stock.exposure > 0 or stock.exposure = 0 and failed.feeder is null, false)
            as has_quantity,
        -- An inventory that lists the feeder and the class, but not together, says it has none.
        feeders.feeder in (select feeder from raw.equipment)
            and classes.equipment_class in (select equipment_class from raw.equipment)
            as is_absent,
        classes.equipment_class in (select equipment_class from failed) as has_failed_anywhere
    from intermediate.current_feeders as feeders
    cross join classes
    left join stock
        on feeders.feeder = stock.feeder and classes.equipment_class = stock.equipment_class
    left join failed
        on feeders.feeder = failed.feeder and classes.equipment_class = failed.equipment_class
)

select
    feeder,
    substation,
    equipment_class,
    feeder_years,
    all_failures,
    has_quantity,
    has_quantity or all_failures > 0 or has_failed_anywhere and not is_absent as has_rate,
    if(has_quantity, coalesce(failures_in_stock, 0), all_failures) as failures,
    if(has_quantity, exposure, feeder_years) as exposure,
    if(has_quantity, quantity, 1) as quantity,
    case
        when not has_quantity then 'feeder_years'
        when is_line(equipment_class) then 'km_years'
        else 'unit_years'
    end as exposure_unit
from pairs
order by equipment_class, feeder
