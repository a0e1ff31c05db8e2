-- One row per regulated interruption that may have reached a supply point: what it says of whom it
-- reached. A momentary one is here too, as it may join others into one that is sustained.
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
            as is_of_a_consumer,
        (feeder, asset) in (
            select (feeder, transformer) from core.supply_points where voltage_level = 'low'
        ) as is_low_voltage_supply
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
    is_sustained,
    sustained_over_s,
    listing,
    transformers.asset as transformer,
    transformers.is_in_model as is_transformer_in_model,
    is_of_a_consumer as is_transformer_of_a_consumer,
    is_low_voltage_supply as is_transformer_of_low_voltage,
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
    ) as is_whole_feeder,
    -- One transformer is seldom so much of a feeder, least of all if another device opened.
    is_whole_feeder or coalesce(
        listing is null and transformers.asset is not null and devices.device is null
        and coalesce(per(kva_out, installed_kva), per(customers_out, customers_served))
            > if(named_rows.device != named_rows.asset, 0.1, 0.5),
        false
    ) as may_be_wider
from intermediate.named_rows
inner join intermediate.loads using (load_id)
inner join core.months using (month)
inner join core.rule_sets using (rule_set)
left join lists using (row_id)
left join transformers using (feeder, asset)
left join devices using (feeder, device)
where is_regulated and (listing is not null or feeder in (select feeder from core.supply_points))
