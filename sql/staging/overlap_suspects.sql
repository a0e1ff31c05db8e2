-- The rows whose feeder has rows of that day in another load or sheet too.
with sheets as (
    select load_id, source_sheet, min(row_id) as sheet_rank
    from staging.usable_rows
    group by load_id, source_sheet
),

ranked as (
    select
        row_id,
        sheet_rank,
        feeder,
        interruption_id,
        started_at,
        started_at::date as day,
        ended_at,
        coalesce(kva_out, customers_out) as size
    from staging.usable_rows
    inner join sheets
        on usable_rows.load_id = sheets.load_id
        and usable_rows.source_sheet is not distinct from sheets.source_sheet
),

shared_days as (
    select feeder, day from ranked group by feeder, day having min(sheet_rank) < max(sheet_rank)
)

select ranked.* exclude (day) from ranked semi join shared_days using (feeder, day)
