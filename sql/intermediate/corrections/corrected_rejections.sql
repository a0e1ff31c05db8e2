-- One row per rejected row and reason, of every load, once the corrections are made.
-- materialized: view
from outages.raw.rejections
where place_key(load_id, source_sheet, source_row) not in (
    select place_key(load_id, source_sheet, source_row) from intermediate.corrected_rows
)

union all by name
select corrected_problems.* exclude (is_rejecting)
from intermediate.corrected_problems
where is_rejecting
