-- One row per usable row whose feeder has rows of that day in another load or sheet too.
-- materialized: view
with ranked as (
    select
        row_id,
        -- The rows of a load are numbered sheet by sheet.
        min(row_id) over (partition by load_id, source_sheet) as sheet_rank,
        feeder,
        interruption_id,
        started_at,
        ended_at,
        coalesce(kva_out, customers_out) as size
    from intermediate.usable_rows
    semi join intermediate.shared_days on started_at::date = day
)

from ranked
window same_day as (partition by feeder, started_at::date)
qualify min(sheet_rank) over same_day < max(sheet_rank) over same_day
