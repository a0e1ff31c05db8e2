-- One row per feeder and observed month: the register at the month's end, else what the log last
-- said.
with descriptions as (
    select
        feeder,
        month,
        substation,
        installed_kva,
        customers_served,
        feeder_class,
        count(*) as log_rows,
        -- (started_at, row_id) as one number, which is far quicker to compare.
        max(epoch_us(started_at)::hugeint * (1::hugeint << 64) + row_id) as last_place
    from core.interruptions
    group by feeder, month, substation, installed_kva, customers_served, feeder_class
),

logged as (
    select
        feeder,
        month,
        arg_max(installed_kva, last_place) as installed_kva,
        arg_max(customers_served, last_place) as customers,
        arg_max(feeder_class, last_place) as feeder_class
    from descriptions
    group by feeder, month
),

-- A feeder is logged under a neighbouring substation while its load is transferred.
usual_substations as (
    select feeder, substation
    from descriptions
    where substation is not null
    group by feeder, substation
    qualify row_number() over (partition by feeder order by sum(log_rows) desc, substation) = 1
),

-- A feeder exists from its first valid_from or its first row. One that the register lacks is
-- taken to have always existed.
appearances as (
    select feeder, valid_from as appears_on from core.feeder_periods
    union all
    select feeder, month from logged
    union all
    select feeder, date '0001-01-01'
    from (select feeder from logged union select feeder from raw.equipment) as named
    anti join core.feeder_periods using (feeder)
),

calendar as (
    select appearances.feeder, months.month
    from (select feeder, min(appears_on) as appears_on from appearances group by feeder)
        as appearances
    inner join core.months on last_day(months.month) >= appearances.appears_on
),

-- What the log last said of the feeder; before its first row, what it first said.
from_log as (
    select
        calendar.feeder,
        calendar.month,
        coalesce(
            last_value(logged.installed_kva ignore nulls) over so_far,
            first_value(logged.installed_kva ignore nulls) over all_months
        ) as installed_kva,
        coalesce(
            last_value(logged.customers ignore nulls) over so_far,
            first_value(logged.customers ignore nulls) over all_months
        ) as customers,
        coalesce(
            last_value(logged.feeder_class ignore nulls) over so_far,
            first_value(logged.feeder_class ignore nulls) over all_months
        ) as feeder_class
    from calendar
    left join logged using (feeder, month)
    window
        so_far as (partition by calendar.feeder order by calendar.month),
        all_months as (so_far rows between unbounded preceding and unbounded following)
),

described as (
    select
        from_log.feeder,
        from_log.month,
        register.feeder is not null as is_registered,
        coalesce(register.substation, usual_substations.substation) as substation,
        coalesce(register.installed_kva, from_log.installed_kva) as installed_kva,
        coalesce(register.customers, from_log.customers) as customers,
        register.length_km,
        register.average_kw,
        register.feeder_class as register_class,
        -- 50 kVA per km is the line between urban and rural in CONELEC 004/01.
        case per(coalesce(register.installed_kva, from_log.installed_kva), register.length_km) >= 50
            when true then 'urban'
            when false then 'rural'
        end as density_class,
        from_log.feeder_class as log_class
    from from_log
    left join core.feeder_periods as register
        on from_log.feeder = register.feeder
        and last_day(from_log.month) >= register.valid_from
        and last_day(from_log.month) < register.valid_until
    left join usual_substations on from_log.feeder = usual_substations.feeder
)

select
    described.* exclude (register_class, density_class, log_class),
    coalesce(register_class, density_class, log_class) as feeder_class,
    case
        when register_class is not null then 'register'
        when density_class is not null then 'kva_per_km'
        when log_class is not null then 'log'
    end as class_source
from described
