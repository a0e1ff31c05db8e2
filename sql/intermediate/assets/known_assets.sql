-- One row per asset that the network model or the list of consumers has. A transformer supplies the
-- loads whose position is from first_position up to end_position, which is not included.
with listed as (
    select
        feeder, section as asset, equipment_class, length_km, first_position, end_position,
        1 as precedence
    from intermediate.model_places
    union all by name
    -- A model may have no section for a transformer, and only the load that stands for it.
    select feeder, load as asset, 'transformer' as equipment_class, 2 as precedence
    from intermediate.model_loads
    union all by name
    select distinct feeder, equipment_id as asset, 'transformer' as equipment_class, 3 as precedence
    from intermediate.consumer_rows
    inner join (select equipment_names.*, id_text as transformer from core.equipment_names)
        using (feeder, transformer)
)

select listed.* exclude (precedence), precedence < 3 as is_in_model, precedence = 1 as is_section
from listed
qualify row_number() over (partition by feeder, asset order by precedence) = 1
