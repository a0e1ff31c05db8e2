-- The rows that count: each event once.
select usable_rows.* from staging.usable_rows anti join outages.core.superseded_rows using (row_id)
