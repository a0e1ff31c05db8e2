-- One row per row of the list of consumers, with its ids as the model spells them, and its place in
-- the model: that of its load, or else of its transformer.
with named as (
    select
        consumer_rows.* replace (
            loads.equipment_id as load,
            transformers.equipment_id as transformer,
            coalesce(valid_from::date, date '0001-01-01') as valid_from
        )
    from intermediate.consumer_rows
    left join core.equipment_names as loads
        on consumer_rows.feeder = loads.feeder and load = loads.id_text
    left join core.equipment_names as transformers
        on consumer_rows.feeder = transformers.feeder and transformer = transformers.id_text
),

loads as (select feeder, load, position from intermediate.model_loads),

sections as (
    select feeder, section as transformer, first_position, end_position
    from intermediate.model_places
    where equipment_class = 'transformer'
),

-- All the loads of one transformer are off together, so the first stands for them.
first_loads as (
    select sections.feeder, transformer, load
    from sections
    asof inner join (select feeder, position, min(load) as load from loads group by all) as loads
        on sections.feeder = loads.feeder and first_position <= position
    where position < end_position
)

select
    named.*,
    own.load is not null as is_load_known,
    coalesce(own.position, sections.first_position, namesake.position) as position,
    coalesce(own.load, first_loads.load, namesake.load) as model_load
from named
left join loads as own on named.feeder = own.feeder and named.load = own.load
left join sections on named.feeder = sections.feeder and named.transformer = sections.transformer
left join first_loads
    on named.feeder = first_loads.feeder and named.transformer = first_loads.transformer
left join loads as namesake on named.feeder = namesake.feeder and named.transformer = namesake.load
