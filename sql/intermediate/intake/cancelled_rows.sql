-- One row per usable row that another row, of its feeder and start, calls cancelled. A later
-- export withdraws it. Any other leaves it counted, with a finding.
with cancellations as (
    select
        load_id, source_file, source_sheet, source_row, interruption_id, feeder, started_at, kva_out
    from raw.set_aside_rows
    inner join intermediate.loads using (load_id)
    inner join core.feeder_names using (feeder_text)
    where code = 'cancelled'
),

matches as (
    select
        log_rows.row_id,
        log_rows.load_id,
        log_rows.source_sheet,
        log_rows.source_row,
        log_rows.started_at,
        cancellations.load_id as cancelled_in,
        place_of(cancellations.source_file, cancellations.source_sheet, cancellations.source_row)
            as cancelling_row,
        -- That export may have the work twice: once cancelled, and once done.
        cancellations.load_id > max(log_rows.load_id) over (
            partition by cancellations.load_id, cancellations.source_sheet, cancellations.source_row
        ) as is_withdrawn
    from intermediate.corrected_log_rows as log_rows
    semi join intermediate.loads using (load_id)
    inner join core.feeder_names using (feeder_text)
    inner join cancellations
        on feeder_names.feeder = cancellations.feeder
        and date_trunc('minute', log_rows.started_at)
            = date_trunc('minute', cancellations.started_at)
    where coalesce(
        log_rows.interruption_id = cancellations.interruption_id,
        log_rows.kva_out is not distinct from cancellations.kva_out
    )
)

select
    row_id, load_id, source_file, source_sheet, source_row, started_at, cancelling_row, is_withdrawn
from matches
inner join intermediate.loads using (load_id)
qualify row_number() over (partition by row_id order by cancelled_in desc, cancelling_row) = 1
