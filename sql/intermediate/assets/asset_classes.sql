-- One row per asset that the logs name, with its class: the model's or the consumers' list's, or else
-- the commonest among its incidents. A fault on a transformer's low-voltage side names it too.
with logged as (
    select feeder, equipment_id as asset, equipment_class, count(*) as incidents
    from intermediate.equipment_incidents
    where field = 'asset'
    group by feeder, equipment_id, equipment_class
)

select
    feeder,
    asset,
    coalesce(
        any_value(known_assets.equipment_class),
        arg_max(
            logged.equipment_class,
            (logged.equipment_class != 'low_voltage', incidents, logged.equipment_class)
        ),
        'unclassified'
    ) as equipment_class,
    any_value(length_km) as length_km,
    -- An unlisted text with no digit is more likely a remark, such as "not found", than one asset.
    count(known_assets.asset) > 0 or regexp_matches(asset, '[0-9]') as is_one_asset
from logged
left join intermediate.known_assets using (feeder, asset)
group by feeder, asset
