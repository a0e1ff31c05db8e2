-- One row per feeder, equipment class and stretch of time with a known quantity.
with inventory as (
    select feeder, equipment_class, quantity, coalesce(valid_from, date '0001-01-01') as valid_from
    from raw.equipment
),

-- The register's length does not say of what kind it is. Cable gets it only where one has failed.
line_classes as (
    select 'overhead_line' as equipment_class
    union
    select equipment_class from core.failures where is_line(equipment_class)
)

select
    feeder,
    equipment_class,
    valid_from,
    lead(valid_from, 1, date '9999-12-31') over (
        partition by feeder, equipment_class order by valid_from
    ) as valid_until,
    quantity,
    'inventory' as quantity_source
from inventory
union all
select feeder, equipment_class, valid_from, valid_until, length_km, 'register'
from core.feeder_periods
cross join line_classes
where length_km > 0
    and feeder not in (select feeder from inventory where is_line(equipment_class))
