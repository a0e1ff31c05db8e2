-- One row per interruption of an observed month, with its asset and its device under their ids.
-- materialized: view
select interruptions.* replace (assets.equipment_id as asset, devices.equipment_id as device)
from outages.core.interruptions
semi join outages.core.months using (month)
left join outages.core.equipment_names as assets
    on interruptions.feeder = assets.feeder and interruptions.asset = assets.id_text
left join outages.core.equipment_names as devices
    on interruptions.feeder = devices.feeder and interruptions.device = devices.id_text
