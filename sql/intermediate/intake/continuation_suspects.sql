-- One row per row that starts at the first midnight of its sheet, and row of another sheet that it
-- may continue. The likeliest pairs come first.
with sheets as (
    select load_id, source_sheet, min(started_at) as opens_at
    from intermediate.corrected_log_rows
    semi join intermediate.loads using (load_id)
    group by load_id, source_sheet
),

counted as not materialized (
    select usable_rows.*, coalesce(kva_out, customers_out) as size
    from intermediate.usable_rows
    anti join intermediate.repeated_rows using (row_id)
),

at_first_midnight as materialized (
    select counted.*
    from counted
    inner join (from sheets where opens_at = date_trunc('day', opens_at)) as sheets
        on counted.load_id = sheets.load_id
        and counted.source_sheet is not distinct from sheets.source_sheet
        and counted.started_at = sheets.opens_at
)

select
    later.row_id,
    later.started_at,
    later.ended_at,
    earlier.row_id as earlier_row_id,
    earlier.ended_at as earlier_ended_at,
    later.row_id > earlier.row_id as is_loaded_later
from at_first_midnight as later
inner join counted as earlier
    on later.feeder = earlier.feeder
    and earlier.started_at < later.started_at
    -- An export that ends at 23:59 leaves a minute's gap.
    and coalesce(earlier.ended_at, earlier.started_at + interval 62 day)
        >= later.started_at - interval 1 minute
where (earlier.load_id, earlier.source_sheet) is distinct from (later.load_id, later.source_sheet)
    and case
        when earlier.interruption_id = later.interruption_id
            then earlier.size = later.size or earlier.ended_at = later.ended_at
        -- Each export may number its rows anew.
        when earlier.interruption_id != later.interruption_id
            then earlier.size = later.size and earlier.ended_at = later.ended_at
        else earlier.size = later.size
    end
order by
    later.started_at,
    (earlier.interruption_id = later.interruption_id) desc nulls last,
    (earlier.size = later.size) desc nulls last,
    (earlier.ended_at = later.ended_at) desc nulls last,
    earlier.started_at desc,
    later.row_id,
    earlier.row_id
