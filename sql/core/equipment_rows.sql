-- One row per interruption up to the month of the run, and asset or device that it names.
with history as (
    from intermediate.named_rows where month <= (select run_month from core.parameters)
),

-- A clerk often writes the asset on only one of an incident's stages.
lone_assets as (
    select incident_id, min(asset) as incident_asset
    from history
    semi join intermediate.staged_incidents using (incident_id)
    group by incident_id
    having min(asset) = max(asset)
),

named as (
    select
        row_id,
        feeder,
        unnest(['asset', 'device']) as field,
        unnest([coalesce(asset, incident_asset), device]) as equipment_id
    from history
    left join lone_assets using (incident_id)
    where coalesce(asset, incident_asset, device) is not null
)

from named where equipment_id is not null
