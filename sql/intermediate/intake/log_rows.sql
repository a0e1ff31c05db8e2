-- One row per log row that counts: each event once, with its end from any export that continues it.
-- materialized: view
select usable_rows.* replace (
    if(continued.counted_row_id is null, usable_rows.ended_at, continued.ended_at) as ended_at
)
from intermediate.usable_rows
anti join outages.core.superseded_rows using (row_id)
left join (select distinct counted_row_id, ended_at from intermediate.continued_rows) as continued
    on usable_rows.row_id = continued.counted_row_id
