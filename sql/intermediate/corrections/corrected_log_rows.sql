-- One row per row of every load that is usable once the corrections are made.
-- materialized: view
from outages.raw.log_rows
anti join intermediate.corrected_rows using (row_id)

union all by name
select corrected_rows.* exclude (fate, logged_start, stated_duration_s)
from intermediate.corrected_rows
where fate = 'accepted'
