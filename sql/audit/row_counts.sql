-- One row per log file or sheet.
-- Counted from the tables themselves, to be held against the size of each file.
with outcomes as (
    select source_file, source_sheet, source_row, 'accepted' as outcome from core.interruptions
    union all
    select distinct source_file, source_sheet, source_row, 'rejected' from audit.rejections
    union all
    select source_file, source_sheet, source_row, 'skipped' from audit.skipped_rows
)

select
    files.source_file,
    files.source_sheet,
    files.rows_read,
    count(*) filter (outcome = 'accepted') as rows_accepted,
    count(*) filter (outcome = 'rejected') as rows_rejected,
    count(*) filter (outcome = 'skipped') as rows_skipped
from audit.files
left join outcomes
    on files.source_file = outcomes.source_file
    and files.source_sheet is not distinct from outcomes.source_sheet
group by files.source_file, files.source_sheet, files.rows_read
