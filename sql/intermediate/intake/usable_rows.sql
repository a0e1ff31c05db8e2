-- One row per usable row of the loads in force, under today's names. An event may have several.
-- materialized: view
-- A view looks in its own database, so it writes `outages.` before a published table.
select log_rows.*, loads.source_file, feeder_names.feeder, substation_names.substation
from intermediate.corrected_log_rows as log_rows
inner join intermediate.loads using (load_id)
inner join outages.core.feeder_names using (feeder_text)
left join intermediate.substation_names using (substation_text)
anti join (from intermediate.cancelled_rows where is_withdrawn) using (row_id)
