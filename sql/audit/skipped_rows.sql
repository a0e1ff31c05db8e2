-- One row per log row that is no interruption, that another export counts or cancels, or that a
-- correction excludes.
with settled_elsewhere as (
    select
        source_file, source_sheet, source_row, 'counted_elsewhere' as code,
        message('is also in {file}, and is counted there', { file: counted_in }) as why
    from intermediate.overlapped_rows
    union all
    select
        source_file, source_sheet, source_row, 'cancelled_later',
        message('is cancelled in {place}', { place: cancelling_row })
    from intermediate.cancelled_rows
    where is_withdrawn
    union all
    select source_file, source_sheet, source_row, fate, message('{code:@skipped}', { code: fate })
    from intermediate.corrected_rows
    inner join intermediate.loads using (load_id)
    where fate in ('excluded', 'repeat')
)

select source_file, source_sheet, source_row, code, reason, reason_template, reason_arguments
from raw.skipped_rows
inner join intermediate.loads using (load_id)

union all
select
    source_file, source_sheet, source_row, code,
    in_english(why), why->>'template', why->>'arguments'
from settled_elsewhere
