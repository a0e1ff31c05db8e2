-- One row per finding made on reading a log, of every load, once the corrections are made.
-- materialized: view
from outages.raw.findings
where place_key(load_id, source_sheet, source_row) not in (
    select place_key(load_id, source_sheet, source_row) from intermediate.corrected_rows
)

union all by name
select corrected_problems.* exclude (is_rejecting, row_text)
from intermediate.corrected_problems
where not is_rejecting
