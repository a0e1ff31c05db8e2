-- One row per feeder, class and stretch of time with a known number of assets: the inventory's, or
-- else the model's. Only a model has the spans of a line. The first stretch reaches back without end.
with inventory as (
    select
        feeder,
        equipment_class,
        if(valid_from = min(valid_from) over stock, date '0001-01-01', valid_from) as valid_from,
        lead(valid_from, 1, date '9999-12-31') over (stock order by valid_from) as valid_until,
        quantity as assets,
        quantity
    from core.equipment_periods
    where quantity_source = 'inventory' and quantity >= 1 and not is_line(equipment_class)
    window stock as (partition by feeder, equipment_class)
),

modelled as (
    select
        feeder,
        equipment_class,
        date '0001-01-01' as valid_from,
        date '9999-12-31' as valid_until,
        -- A load stands for a transformer only in a model that has no sections for them.
        coalesce(nullif(count(*) filter (is_section), 0), count(*)) as assets,
        if(is_line(equipment_class), exact_sum(length_km), assets) as quantity
    from intermediate.known_assets
    anti join inventory using (feeder, equipment_class)
    where is_in_model and equipment_class is not null
    group by feeder, equipment_class
)

from inventory
union all by name
from modelled where quantity > 0
