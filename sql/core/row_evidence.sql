-- One row per sustained, regulated interruption that may have reached a supply point: what it says
-- of whom it reached.
with lists as (
    select row_id, if(count(consumer) = count(*), 'whole', 'partial') as listing
    from intermediate.listed_ids
    group by row_id
    -- A list in which no id is known is no evidence.
    having count(consumer) > 0
),

transformers as (
    select
        feeder,
        asset,
        first_position,
        end_position,
        is_in_model,
        (feeder, asset) in (select (feeder, transformer) from core.supply_points)
            as is_of_a_consumer
    from intermediate.known_assets
    where equipment_class = 'transformer' or is_of_a_consumer
),

devices as (
    select
        feeder,
        section as device,
        first_position,
        end_position,
        end_position - first_position = count(*) over (partition by feeder) as is_head
    from intermediate.model_places
)

select
    row_id,
    feeder,
    month,
    started_at,
    ended_at,
    case when is_open then (loaded_on + 1)::timestamp end as open_until,
    listing,
    transformers.asset as transformer,
    transformers.is_in_model as is_transformer_in_model,
    is_of_a_consumer as is_transformer_of_a_consumer,
    transformers.first_position as transformer_first_position,
    transformers.end_position as transformer_end_position,
    devices.first_position as device_first_position,
    devices.end_position as device_end_position,
    -- Many logs have no column for the extent, but their size tells it.
    devices.is_head is true or coalesce(
        extent = 'whole_feeder',
        kva_out >= installed_kva,
        customers_out >= customers_served,
        false
    ) as is_whole_feeder
from intermediate.named_rows
inner join intermediate.loads using (load_id)
left join lists using (row_id)
left join transformers using (feeder, asset)
left join devices using (feeder, device)
where is_sustained and is_regulated
    and (listing is not null or feeder in (select feeder from core.supply_points))
